//! Turns SIGBUS into a message and exit code 2. The system sends it when a mapped file is cut while it is read.

const MESSAGE: &str = "error: an input was cut or became unreadable while it was read; audit a copy, or wait until its export has ended\n";

#[allow(unsafe_code)]
pub fn catch() {
    extern "C" fn exit_with_message(_: libc::c_int) {
        // SAFETY: POSIX lets a signal handler call `write` and `_exit`.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(2);
        }
    }
    // SAFETY: The handler touches no state of the program.
    unsafe { libc::signal(libc::SIGBUS, exit_with_message as *const () as libc::sighandler_t) };
}
