//! The words of notices, statements and the report's guidance. A *wording* is one language's messages, from Fluent
//! (`.ftl`) files.

mod check;
mod phrase;

use std::path::Path;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::types::{FluentNumber, FluentNumberOptions};
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};
use unic_langid::{CharacterDirection, LanguageIdentifier};

pub use self::phrase::Phrase;

use crate::error::{Error, Result, bail};
use crate::profile::builtin::Choice;
use crate::report::summary::Title;
use crate::text::{count, quoted, thousands};

const ENGLISH: &str = include_str!("en.ftl");
const BUILT_IN: [(&str, &str); 3] =
    [("en", ENGLISH), ("ar", include_str!("ar.ftl")), ("fa", include_str!("fa.ftl"))];

type Bundle = FluentBundle<FluentResource>;

pub struct Wording {
    pub language: LanguageIdentifier,
    own: Bundle,
    /// The English messages fill the gaps of an added language, and let `translate` recognise a built-in table's
    /// words.
    english: Bundle,
    pub warnings: Vec<String>,
}

/// The value of a message's variable.
pub enum Argument {
    Number(u64),
    Phrase(Phrase),
}

impl From<u64> for Argument {
    fn from(number: u64) -> Self {
        Self::Number(number)
    }
}

impl From<Phrase> for Argument {
    fn from(phrase: Phrase) -> Self {
        Self::Phrase(phrase)
    }
}

/// The Fluent file of a built-in language of notices: `en`, `ar` or `fa`.
pub fn notice_wording(language: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|(own, _)| language.eq_ignore_ascii_case(own)).map(|&(_, text)| text)
}

impl Wording {
    pub fn english() -> Result<Self> {
        Self::new("en", None)
    }

    /// Loads a language. `file` replaces messages of a built-in language, or has the messages of another language.
    pub fn new(tag: &str, file: Option<&Path>) -> Result<Self> {
        let language: LanguageIdentifier = tag.parse().map_err(|_| {
            Error::new(format!("--language {} is no language tag, such as ar or ur", quoted(tag)))
        })?;
        let built_in = notice_wording(language.language.as_str());
        if built_in.is_none() && file.is_none() {
            bail!("--language {tag} is none of en, ar and fa; give its messages with --wording FILE");
        }
        let english = bundle(&"en".parse().unwrap_or_default(), ENGLISH);
        let mut wording = Self {
            own: bundle(&language, built_in.unwrap_or_default()),
            language,
            english,
            warnings: Vec::new(),
        };
        if let Some(path) = file {
            wording.add(path, built_in.unwrap_or_default()).map_err(|error| error.in_file(path.display()))?;
        }
        Ok(wording)
    }

    fn add(&mut self, path: &Path, built_in: &str) -> Result<()> {
        let content = std::fs::read(path)?;
        let (text, _, is_damaged) = encoding_rs::UTF_8.decode(&content);
        if is_damaged {
            let line = text.lines().position(|line| line.contains('\u{FFFD}')).unwrap_or(0);
            return Err(Error::new("the wording is not UTF-8; save it so").at_line(line as u64 + 1));
        }
        let lines = check::check(&text, built_in, ENGLISH)?;
        self.own.add_resource_overriding(resource(&text));
        let variables = check::variables(ENGLISH);
        for (id, line) in lines {
            let ones = variables[id].iter().map(|&name| (name, FluentValue::from(1))).collect();
            if let Some(Err(cause)) = format(&self.own, id, &ones) {
                return Err(
                    Error::new(format!("the message {id} cannot be put together: {cause}")).at_line(line)
                );
            }
        }
        let lacking: Vec<&str> = variables.into_keys().filter(|id| !self.own.has_message(id)).collect();
        if let Some(first) = lacking.first() {
            let messages = count(lacking.len() as u64, "message");
            self.warnings.push(format!(
                "{}: it lacks {messages}, such as {first}; English is used for those",
                path.display()
            ));
        }
        Ok(())
    }

    pub fn is_right_to_left(&self) -> bool {
        is_right_to_left(&self.language)
    }

    pub fn say(&self, id: &str) -> Phrase {
        self.say_with(id, [])
    }

    pub fn say_with<const N: usize>(&self, id: &str, values: [(&str, Argument); N]) -> Phrase {
        let argument = |(name, value)| match value {
            Argument::Number(number) => (name, self.number(number)),
            Argument::Phrase(phrase) => (name, FluentValue::from(phrase.0)),
        };
        let arguments: FluentArgs = values.into_iter().map(argument).collect();
        match format(&self.own, id, &arguments) {
            Some(Ok(text)) => Phrase(text),
            _ => Phrase(
                format(&self.english, id, &arguments).and_then(Result::ok).unwrap_or_else(|| id.to_owned()),
            )
            .left_to_right(),
        }
    }

    /// Arabic's plural form depends on a number's last two digits, which Fluent's rules do not take. So Fluent gets
    /// those two digits to choose the form by, and the whole number as the text to print.
    fn number(&self, number: u64) -> FluentValue<'static> {
        if self.language.language != "ar" || number < 100 || number % 100 < 3 {
            return number.into();
        }
        let options =
            FluentNumberOptions { currency: Some(thousands(number)), ..FluentNumberOptions::default() };
        FluentNumber::new((number % 100) as f64, options).into()
    }

    /// Returns the message with this id, but only if its English is exactly this text.
    pub fn translate(&self, id: &str, english: &str) -> Option<Phrase> {
        (format(&self.english, id, &FluentArgs::new())?.ok()? == english).then(|| self.say(id))
    }

    #[cfg(test)]
    pub fn has(&self, id: &str) -> bool {
        self.english.has_message(id)
    }

    /// What a table is called. The title is never the name of a file.
    pub fn table_title(&self, title: &Title) -> Option<Phrase> {
        let of_builtin = title.builtin.as_deref().and_then(|name| self.builtin_title(name));
        of_builtin.or(title.heading.as_deref().map(Phrase::text))
    }

    /// The title of a built-in profile, given its name with any options.
    pub fn builtin_title(&self, name: &str) -> Option<Phrase> {
        let Choice { builtin, options } = Choice::parse(name).ok()??;
        let options = options.iter().map(|option| Phrase::code(&format!("+{}", option.name)));
        Some(options.fold(self.say(&format!("table-{}", builtin.name)), Phrase::with_aside))
    }

    pub fn list(&self, items: impl IntoIterator<Item = Phrase>) -> Phrase {
        Phrase::join(items, &self.say("separator").0)
    }
}

/// Whether the language is written from right to left: in the script that its tag names, or else in its usual script.
fn is_right_to_left(language: &LanguageIdentifier) -> bool {
    let mut likely = language.clone();
    // CLDR has no likely subtags for Dari, which it knows only as an alias of `fa-AF`.
    if likely.language == "prs" {
        likely.language = "fa".parse().unwrap_or_default();
    }
    likely.maximize();
    likely.character_direction() == CharacterDirection::RTL
}

fn resource(text: &str) -> FluentResource {
    FluentResource::try_new(text.to_owned()).unwrap_or_else(|(valid_part, _)| valid_part)
}

fn bundle(language: &LanguageIdentifier, text: &str) -> Bundle {
    let mut bundle = Bundle::new_concurrent(vec![language.clone()]);
    // Fluent would leave each variable's direction to its first letter, and a name's has to be fixed.
    bundle.set_use_isolating(false);
    if is_right_to_left(language) {
        bundle.set_transform(Some(phrase::isolate_latin));
    }
    bundle.set_formatter(Some(|value, _| match value {
        FluentValue::Number(number) => {
            number.options.currency.clone().or_else(|| Some(thousands(number.value as u64)))
        }
        _ => None,
    }));
    bundle.add_resource_overriding(resource(text));
    bundle
}

fn format(bundle: &Bundle, id: &str, arguments: &FluentArgs) -> Option<Result<String, String>> {
    let mut errors = Vec::new();
    let text = bundle.format_pattern(bundle.get_message(id)?.value()?, Some(arguments), &mut errors);
    Some(errors.first().map_or_else(|| Ok(text.into_owned()), |error| Err(error.to_string())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::name::idna2008::Requirement;
    use crate::profile::Profile;
    use crate::profile::builtin::BUILTINS;

    #[test]
    fn every_language_has_every_message_with_the_same_variables() {
        assert!(check::variables(ENGLISH)["fault-conflict"].iter().eq(&["difference", "other"]));
        for (language, text) in BUILT_IN {
            check::check(text, "", ENGLISH).unwrap();
            assert_eq!(check::variables(text), check::variables(ENGLISH), "{language}");
        }
    }

    #[test]
    fn what_built_in_tables_and_idna2008_say_is_translated() {
        let arabic = Wording::new("ar", None).unwrap();
        for builtin in BUILTINS {
            assert!(arabic.has(&format!("table-{}", builtin.name)));
            let profile = Profile::load(builtin.name).unwrap();
            let ruleset = &profile.engine.ruleset;
            let of_elements = ruleset.elements.iter().filter_map(|element| element.context);
            for context in of_elements.chain(ruleset.actions.iter().filter_map(|action| action.rule)) {
                let rule = &ruleset.rules[context.rule];
                let description = rule.comment.as_deref().unwrap_or_default();
                assert!(
                    arabic.translate(&format!("rule-{}", rule.name), description).is_some(),
                    "{}",
                    rule.name
                );
            }
        }
        for requirement in Requirement::ALL {
            let english = Wording::english().unwrap().say(&format!("idna-{requirement}"));
            assert!(requirement.demand().starts_with(&english.0), "{requirement}");
        }
    }

    #[test]
    fn a_language_runs_in_the_direction_of_its_script() {
        let right_to_left = "ar fa fa-AF prs ps ur ckb he dv ms-Arab ha-Arab az-IR uz-AF pa-PK";
        for (tags, expected) in [(right_to_left, true), ("en ms ha az uz pa ku prs-Latn", false)] {
            for tag in tags.split(' ') {
                assert_eq!(is_right_to_left(&tag.parse().unwrap()), expected, "{tag}");
            }
        }
    }

    #[test]
    fn arabic_counts_in_its_plural_forms() {
        let arabic = Wording::new("ar", None).unwrap();
        let counted =
            [1, 2, 3, 11, 100, 1003].map(|count: u64| arabic.say_with("names", [("count", count.into())]).0);
        assert_eq!(counted, ["اسم واحد", "اسمان", "3 أسماء", "11 اسمًا", "100 اسم", "1,003 أسماء"]);
    }
}
