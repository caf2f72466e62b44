//! The templates of the page and of a notice, and the filters through which all input reaches them.

use minijinja::{Environment, UndefinedBehavior, Value};

use crate::error::{Error, Result};
use crate::name::domain::both_forms;
use crate::report::markup::escape_into;
use crate::text::{clip, count, is_right_to_left, thousands, visible};

const TEMPLATES: [(&str, &str); 8] = [
    ("parts.html", include_str!("parts.html")),
    ("report.html", include_str!("report.html")),
    ("findings.html", include_str!("findings.html")),
    ("since.html", include_str!("since.html")),
    ("migration.html", include_str!("migration.html")),
    ("profiles.html", include_str!("profiles.html")),
    ("zones.html", include_str!("zones.html")),
    ("notice.html", include_str!("notice.html")),
];

const ASSETS: [(&str, &str); 4] = [
    ("base_style", include_str!("base.css")),
    ("report_style", include_str!("report.css")),
    ("notice_style", include_str!("notice.css")),
    ("script", include_str!("report.js")),
];

pub struct Templates(Environment<'static>);

impl Templates {
    pub fn new() -> Result<Self> {
        let mut environment = Environment::new();
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment.add_filter("number", thousands);
        environment.add_filter("of", count);
        environment.add_filter("text", text);
        environment.add_filter("prose", prose);
        environment.add_filter("both_forms", both_forms);
        environment.add_function("name_cell", name_cell);
        environment.add_function("other_name", other_name);
        let mut templates = Self(environment);
        TEMPLATES.into_iter().try_for_each(|(name, source)| templates.add(name, source))?;
        ASSETS.into_iter().for_each(|(name, source)| templates.add_asset(name, source));
        Ok(templates)
    }

    pub fn add(&mut self, name: &'static str, source: &'static str) -> Result<()> {
        self.0.add_template(name, source).map_err(Error::new)
    }

    /// Adds a style sheet or a script, which a template takes in as it is.
    pub fn add_asset(&mut self, name: &'static str, source: &str) {
        self.0.add_global(name, Value::from_safe_string(source.to_owned()));
    }

    pub fn render(&self, name: &str, context: Value) -> Result<String> {
        let page = self.0.get_template(name).and_then(|template| template.render(context));
        page.map_err(|error| Error::new(format!("{error:#}")))
    }
}

/// Makes the cell of a name. A row whose names are too long for its columns is printed with its cells below each
/// other. This and `other_name` are functions, because a template macro would cost more than the rest of its row.
fn name_cell(name: &Value, related: Option<&Value>) -> Result<Value, minijinja::Error> {
    let (domain, unicode) = (name.get_attr("domain")?, name.get_attr("unicode")?);
    let other = related.map(|related| related.get_attr("domain")).transpose()?;
    let is_stacked = domain.len() > Some(46) || other.and_then(|other| other.len()) > Some(36);
    let class = if is_stacked { "name stacked" } else { "name" };
    let mut html = format!("<td class=\"{class}\">{unicode}<code dir=\"ltr\">");
    escape_into(&text(domain.as_str().unwrap_or_default()), &mut html);
    Ok(Value::from_safe_string(html + "</code></td>"))
}

fn other_name(name: Option<&Value>) -> Result<Value, minijinja::Error> {
    let unicode = name.map(|name| name.get_attr("unicode")).transpose()?;
    let html = unicode.map(|unicode| format!("<span class=\"other\">The other name: {unicode}</span>"));
    Ok(Value::from_safe_string(html.unwrap_or_default()))
}

/// Prepares any text from the input for a page. Escaping alone would let a bidi override turn the page around.
pub fn text(text: &str) -> String {
    visible(&clip(text, 600)).into_owned()
}

/// Prepares a sentence as [`text`] does. In addition, no line ends at the hyphens of an A-label or a flag, and a
/// right-to-left name or quoted phrase cannot reorder its neighbours.
fn prose(sentence: &str) -> Value {
    let has_right_to_left = |text: &str| !text.is_ascii() && text.contains(is_right_to_left);
    let mut html = String::with_capacity(2 * sentence.len());
    for (number, phrase) in text(sentence).split('"').enumerate() {
        html += if number > 0 { "&quot;" } else { "" };
        let is_isolated_whole = number % 2 == 1 && has_right_to_left(phrase);
        let mut is_in_isolate = false;
        for (place, word) in phrase.split(' ').enumerate() {
            let is_isolated = is_isolated_whole || has_right_to_left(word);
            if is_in_isolate && !is_isolated {
                html += "</bdi>";
            }
            if place > 0 {
                html.push(' ');
            }
            if is_isolated && !is_in_isolate {
                html += "<bdi dir=\"ltr\">";
            }
            is_in_isolate = is_isolated;
            if word.as_bytes().array_windows().any(|pair| pair == b"--") {
                html += "<span class=\"word\">";
                escape_into(word, &mut html);
                html += "</span>";
            } else {
                escape_into(word, &mut html);
            }
        }
        html += if is_in_isolate { "</bdi>" } else { "" };
    }
    Value::from_safe_string(html)
}
