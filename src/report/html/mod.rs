//! `report.html`: one page that works offline and prints well.

mod view;

use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior, Value, context};

use super::summary::Summary;
use crate::audit::Audit;
use crate::error::{Error, Result};
use crate::words::{clip, thousands, visible};

/// The most findings that the page shows; a quarter as many clusters go with them.
const ROWS: usize = 2000;
const MAX_BYTES: usize = 4_500_000;

pub(super) fn render(audit: &Audit, summary: &Summary) -> Result<String> {
    let mut templates = Environment::new();
    let setup = |templates: &mut Environment| {
        templates.set_undefined_behavior(UndefinedBehavior::Strict);
        templates.add_filter("number", thousands);
        // For all text from the input: escaping alone would let a bidi override turn the page around.
        templates.add_filter("text", |text: &str| visible(&clip(text, 600)).into_owned());
        templates.add_template("parts.html", include_str!("parts.html"))?;
        templates.add_template("report.html", include_str!("report.html"))
    };
    setup(&mut templates).map_err(Error::new)?;
    let template = templates.get_template("report.html").map_err(Error::new)?;
    let mut rows = ROWS;
    loop {
        let page = template.render(context! {
            summary => Value::from(Serde(summary)),
            outcome => summary.sentence(),
            page => Value::from(Serde(&view::Page::new(audit, rows, summary.migration.is_some()))),
            style => Value::from_safe_string(include_str!("report.css").to_owned()),
            script => Value::from_safe_string(include_str!("report.js").to_owned()),
        });
        let page = page.map_err(|error| Error::new(format!("{error:#}")))?;
        if page.len() <= MAX_BYTES || rows == 0 {
            return Ok(page);
        }
        rows /= 2;
    }
}
