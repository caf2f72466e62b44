//! The built-in profiles: RFC 7940 files like any other, with options that edit their text.

use crate::error::{Result, bail};
use crate::text::quoted;

/// The profile used where none is named.
pub const DEFAULT: &str = "icann-ar-2021";

/// What `explain` shows side by side where no profile is named.
pub const SIDE_BY_SIDE: [&str; 4] = ["bazaar-2012", "sap-2012", "saudinic-2010", DEFAULT];

/// Pairs of a text that occurs once in the XML, and the text that replaces it.
type Edits = &'static [(&'static str, &'static str)];

#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    pub title: &'static str,
    xml: &'static str,
    /// The edits that make this version of the table from the version in `xml`.
    amendments: Edits,
    pub options: &'static [ProfileOption],
}

#[derive(Debug)]
pub struct ProfileOption {
    pub name: &'static str,
    pub effect: &'static str,
    /// The option leaves every label's status and collisions as they are.
    pub only_changes_dispositions: bool,
    edits: Edits,
}

const ICANN_OPTIONS: &[ProfileOption] = &[
    ProfileOption {
        name: "activate-reachability",
        effect: "optionally-activated variants are activated, not allocatable",
        only_changes_dispositions: true,
        edits: &[(
            r#"disp="allocatable" any-variant="optionally-activated""#,
            r#"disp="activated" any-variant="optionally-activated""#,
        )],
    },
    ProfileOption {
        name: "allocate-optional",
        effect: "optionally-allocatable variants are allocatable, not blocked",
        only_changes_dispositions: true,
        edits: &[(
            r#"disp="blocked" any-variant="optionally-allocatable""#,
            r#"disp="allocatable" any-variant="optionally-allocatable""#,
        )],
    },
];

/// Version 4 differs from version 2 in its last actions: a mix of `allocatable` and `activated`
/// mappings is no longer activated.
const ICANN_AR_VERSION_4: Edits = &[
    ("<version>2</version>", "<version>4</version>"),
    ("<date>2021-05-18</date>", "<date>2026-08-13</date>"),
    (
        "Version 2 is restated from ICANN's published text. Its mappings, rules and actions are tested against the XML of version 1 (2021-01-13), which has the same ones.",
        "Version 4 is restated as version 2 with actions 7 to 9 corrected, the one change of substance that ICANN's history of it names.",
    ),
    ("    <action disp=\"allocatable\" all-variants=\"allocatable\"/>\n", ""),
    (
        "any-variant=\"optionally-allocatable\"/>\n",
        "any-variant=\"optionally-allocatable\"/>\n    <action disp=\"allocatable\" any-variant=\"allocatable\"/>\n",
    ),
];

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "bazaar-2012",
        title: "CORE, Arabic script table 1.0 for the Bazaar TLD, 2012-03-16",
        xml: include_str!("builtin/bazaar-2012.xml"),
        amendments: &[],
        options: &[ProfileOption {
            name: "as-published",
            effect: "takes the KEH rule as printed: KAF pairs with ALEF MAKSURA, and KEHEH with nothing",
            only_changes_dispositions: false,
            edits: &[
                (
                    r#"<var cp="06A9" type="blocked" when="joins"/>"#,
                    r#"<var cp="0649" type="blocked" when="joins"/>"#,
                ),
                (
                    r#"<char cp="06A9"><var cp="0643" type="blocked" when="joins"/></char>"#,
                    r#"<char cp="06A9"/>"#,
                ),
                (r#"<char cp="0649">"#, r#"<char cp="0649"><var cp="0643" type="blocked" when="joins"/>"#),
            ],
        }],
    },
    Builtin {
        name: "sap-2012",
        title: "SAP AG, Arabic language table 1.0 for .sap, 2012-03-30",
        xml: include_str!("builtin/sap-2012.xml"),
        amendments: &[],
        options: &[],
    },
    Builtin {
        name: "saudinic-2010",
        title: "SaudiNIC, Arabic language table 2.0, 2010-12-07 (reconstructed)",
        xml: include_str!("builtin/saudinic-2010.xml"),
        amendments: &[],
        options: &[],
    },
    Builtin {
        name: DEFAULT,
        title: "ICANN, second-level reference LGR for Arabic, version 2, 2021-05-18; ICANN has since corrected it: see icann-ar-2026",
        xml: include_str!("builtin/icann-ar-2021.xml"),
        amendments: &[],
        options: ICANN_OPTIONS,
    },
    Builtin {
        name: "icann-ar-2026",
        title: "ICANN, second-level reference LGR for Arabic, version 4, 2026-08-13",
        xml: include_str!("builtin/icann-ar-2021.xml"),
        amendments: ICANN_AR_VERSION_4,
        options: ICANN_OPTIONS,
    },
    Builtin {
        name: "icann-arab-2024",
        title: "ICANN, second-level reference LGR for the Arabic script, version 3, 2024-10-25",
        xml: include_str!("builtin/icann-arab-2024.xml"),
        amendments: &[],
        options: ICANN_OPTIONS,
    },
];

/// A built-in with some of its options.
#[derive(Debug, Clone)]
pub struct Choice {
    pub builtin: &'static Builtin,
    /// The options in the built-in's order, however they were typed.
    pub options: Vec<&'static ProfileOption>,
}

impl Choice {
    /// Reads `name+option+option`, and returns `None` if no built-in has that name.
    pub fn parse(text: &str) -> Result<Option<Self>> {
        let mut words = text.split('+');
        let name = words.next();
        let Some(builtin) = BUILTINS.iter().find(|builtin| Some(builtin.name) == name) else {
            return Ok(None);
        };
        let names: Vec<&str> = builtin.options.iter().map(|option| option.name).collect();
        if let Some(unknown) = words.clone().find(|word| !names.contains(word)) {
            let known =
                if names.is_empty() { "none".to_owned() } else { format!("+{}", names.join(" and +")) };
            bail!("{} has no option {}; it has {known}", builtin.name, quoted(unknown));
        }
        let options =
            builtin.options.iter().filter(|option| words.clone().any(|word| word == option.name)).collect();
        Ok(Some(Self { builtin, options }))
    }

    pub fn name(&self) -> String {
        self.options.iter().fold(self.builtin.name.to_owned(), |name, option| name + "+" + option.name)
    }

    /// Whether the published table states each index itself.
    pub fn states_indexes(&self) -> bool {
        self.builtin.name == "bazaar-2012"
    }

    pub fn has(&self, option: &ProfileOption) -> bool {
        self.options.iter().any(|chosen| chosen.name == option.name)
    }

    pub fn xml(&self) -> String {
        let edits = self.builtin.amendments.iter().chain(self.options.iter().flat_map(|option| option.edits));
        edits.fold(self.builtin.xml.to_owned(), |xml, (old, new)| xml.replacen(old, new, 1))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_edit_has_exactly_one_place() {
        for builtin in super::BUILTINS {
            for (old, _) in builtin.options.iter().flat_map(|option| option.edits).chain(builtin.amendments) {
                assert_eq!(builtin.xml.matches(old).count(), 1, "{old}");
            }
        }
    }
}
