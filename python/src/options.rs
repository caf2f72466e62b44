//! Turns the keywords of a Python call into the library's options.
//!
//! Each keyword has the name of a flag of the command, and takes that flag's values. A value may be text, or
//! the Python object that the text stands for: a number, a path or a date.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use idn_audit::{Calendar, Escape, FailOn, Options, Role, Scope};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyMapping, PyTuple};

use crate::call::to_python;

const MOST_THREADS: usize = 1024;

/// Returns the options, and the number of threads if the caller has chosen one.
pub fn from_keywords(keywords: &Bound<'_, PyDict>) -> PyResult<(Options, Option<usize>)> {
    let (mut options, mut threads) = (Options::default(), None);
    for (name, value) in keywords {
        let keyword = Keyword { name: &name.extract::<String>()?, value };
        if keyword.asks_for_default() {
            continue;
        }
        let input = &mut options.input;
        match keyword.name {
            "origin" => input.origin = Some(keyword.text()?),
            "format" => input.format = Some(keyword.parsed()?),
            "encoding" => input.encoding = Some(keyword.text()?),
            "date_format" => input.date_format = Some(keyword.text()?),
            "column" | "columns" => input.columns.extend(keyword.columns()?),
            "separator" => input.separator = Some(keyword.text()?),
            "escape" => input.escape = keyword.one_of(Escape::ALL)?,
            "ignore" => input.ignore = keyword.texts()?,
            "header_line" => input.header_line = Some(keyword.parsed()?),
            "sheet" => input.sheets = keyword.texts()?,
            "calendar" => input.calendar = Some(keyword.one_of(Calendar::ALL)?),
            "reversed" => input.reversed = Some(keyword.yes_or_no()?),
            "allow_include" => input.allow_include = keyword.switch()?,
            "no_mmap" => input.no_mmap = keyword.switch()?,
            "hash_inputs" => input.hash_inputs = keyword.switch()?,
            "scope" => options.scope = keyword.one_of(Scope::ALL)?,
            "skip" => options.skip = keyword.texts()?,
            "baseline" => options.baseline = Some(keyword.path()?),
            "max_drop" => options.max_drop = Some(keyword.percentage()?),
            "exempt_before" => options.exempt_before = Some(keyword.text()?),
            "waivers" => options.waivers = Some(keyword.path()?),
            "max_age" => options.max_age = Some(keyword.days()?),
            "fail_on" => options.fail_on = keyword.one_of(FailOn::ALL)?,
            "csv" => options.csv = keyword.switch()?,
            "threads" => threads = Some(keyword.threads()?),
            unknown => return Err(PyTypeError::new_err(format!("unexpected keyword {unknown:?}"))),
        }
    }
    Ok((options, threads))
}

/// One keyword of a call, with its value or one item of its list.
struct Keyword<'a, 'py> {
    name: &'a str,
    value: Bound<'py, PyAny>,
}

impl<'py> Keyword<'_, 'py> {
    /// `None` and `False` leave an option unset. Only for `reversed` does `False` differ from the default.
    fn asks_for_default(&self) -> bool {
        self.value.is_none() || self.name != "reversed" && matches!(self.value.extract(), Ok(false))
    }

    fn invalid(&self, advice: impl Display) -> PyErr {
        to_python(idn_audit::Error::new(format!(
            "invalid value {:?} for {}: {advice}",
            self.value, self.name
        )))
    }

    fn is_list(&self) -> bool {
        self.value.is_instance_of::<PyList>() || self.value.is_instance_of::<PyTuple>()
    }

    fn with(&self, value: Bound<'py, PyAny>) -> Self {
        Self { name: self.name, value }
    }

    /// The value as it would be typed after the flag.
    fn text(&self) -> PyResult<String> {
        if self.is_list() || self.value.cast::<PyMapping>().is_ok() || self.value.extract::<bool>().is_ok() {
            return Err(self.invalid("give one text or number"));
        }
        let text = if self.value.hasattr("__fspath__")? {
            self.value.call_method0("__fspath__")?
        } else if self.value.hasattr("isoformat")? {
            self.value.call_method0("isoformat")?
        } else {
            self.value.clone()
        };
        text.str()?.extract()
    }

    /// The items of a list. Any other value stands for a list of itself.
    fn items(&self) -> PyResult<Vec<Self>> {
        if !self.is_list() {
            return Ok(vec![self.with(self.value.clone())]);
        }
        self.value.try_iter()?.map(|item| Ok(self.with(item?))).collect()
    }

    fn texts(&self) -> PyResult<Vec<String>> {
        self.items()?.iter().map(Self::text).collect()
    }

    fn parsed<T: FromStr<Err: Display>>(&self) -> PyResult<T> {
        self.text()?.parse().map_err(|advice| self.invalid(advice))
    }

    fn one_of<T: Copy + Display>(&self, choices: &[T]) -> PyResult<T> {
        let (text, names) = (self.text()?, Vec::from_iter(choices.iter().map(T::to_string)));
        match names.iter().position(|name| *name == text) {
            Some(chosen) => Ok(choices[chosen]),
            None => Err(self.invalid(format!("give one of {}", names.join(", ")))),
        }
    }

    fn switch(&self) -> PyResult<bool> {
        self.value.extract().map_err(|_| self.invalid("give True or False"))
    }

    /// Also takes the words of `--reversed`, so that the value of a hint can be passed on as it is.
    fn yes_or_no(&self) -> PyResult<bool> {
        match self.value.str()?.to_cow()?.to_lowercase().as_str() {
            "true" | "t" | "yes" | "y" | "on" | "1" => Ok(true),
            "false" | "f" | "no" | "n" | "off" | "0" => Ok(false),
            _ => Err(self.invalid("give True or False")),
        }
    }

    fn path(&self) -> PyResult<PathBuf> {
        let path = self.value.extract::<PathBuf>().ok().filter(|path| !path.as_os_str().is_empty());
        path.ok_or_else(|| self.invalid("give a path"))
    }

    fn percentage(&self) -> PyResult<f64> {
        self.text()?.trim_end_matches('%').parse().map_err(|_| self.invalid("give a number from 0 to 100"))
    }

    fn days(&self) -> PyResult<u32> {
        self.text()?.parse().map_err(|_| self.invalid("give a whole number of days, 0 or more"))
    }

    fn threads(&self) -> PyResult<usize> {
        let threads = self.text()?.parse().ok().filter(|threads| (1..=MOST_THREADS).contains(threads));
        threads.ok_or_else(|| self.invalid(format!("give a whole number from 1 to {MOST_THREADS}")))
    }

    /// Takes a mapping from role to column, or texts of the form `ROLE=NAME`.
    fn columns(&self) -> PyResult<Vec<(Role, String)>> {
        if let Ok(mapping) = self.value.cast::<PyMapping>() {
            let pair = |item: Bound<'py, PyAny>| {
                let (role, column) = item.extract()?;
                Ok((self.with(role).parsed()?, self.with(column).text()?))
            };
            return mapping.items()?.iter().map(pair).collect();
        }
        let pair = |item: &Self| {
            let text = item.text()?;
            let (role, column) = text.split_once('=').ok_or_else(|| item.invalid("write ROLE=NAME"))?;
            Ok((role.parse().map_err(|advice| item.invalid(advice))?, column.to_owned()))
        };
        self.items()?.iter().map(pair).collect()
    }
}
