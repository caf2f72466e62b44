//! Writes a load: `cargo run --release --example generate -- KIND NAMES FILE`. For `dense-diffs`, which
//! follow a `dense-deposit` of as many names, FILE is a folder.

mod loads;

use std::fs::File;
use std::io::BufWriter;

use loads::Style;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    const USAGE: &str = "usage: generate sparse|bind|sparse-alike|dense|dense-csv|dense-zone|dense-deposit|dense-diffs NAMES FILE";
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [kind, names, path] = &arguments[..] else { return Err(USAGE.into()) };
    let (names, out) =
        (names.parse()?, || File::create(path).map(|file| BufWriter::with_capacity(1 << 20, file)));
    match kind.as_str() {
        "sparse" => loads::sparse(names, Style::Czds, &mut out()?)?,
        "bind" => loads::sparse(names, Style::Bind, &mut out()?)?,
        "sparse-alike" => loads::sparse(names, Style::LookAlikes, &mut out()?)?,
        "dense-deposit" => loads::dense_deposit(names, &mut out()?)?,
        "dense-diffs" => {
            std::fs::create_dir_all(path)?;
            loads::dense_differentials(names, |day| {
                File::create(format!("{path}/{day}.xml")).map(BufWriter::new)
            })?
        }
        "dense" => loads::dense_parquet(names, out()?)?,
        "dense-zone" => loads::dense_zone(names, &mut out()?)?,
        "dense-csv" => loads::dense_csv(names, &mut out()?)?,
        _ => return Err(USAGE.into()),
    }
    Ok(())
}
