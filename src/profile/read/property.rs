//! Classes defined by a Unicode property (RFC 7940 §6.2.3).

use icu_collections::codepointinvlist::CodePointInversionListBuilder;
use icu_properties::props::{
    BidiClass, CanonicalCombiningClass, Deprecated, EnumeratedProperty, GeneralCategory,
    GeneralCategoryGroup, IndicSyllabicCategory, JoiningType, ParseableEnumeratedProperty, Script,
};
use icu_properties::{CodePointMapData, CodePointSetData, PropertyParser};

use crate::error::{Result, bail};
use crate::profile::model::{Class, ClassSource};
use crate::text::quoted;

type Ranges = Vec<std::ops::RangeInclusive<u32>>;

/// The class of `jt:D` and the like.
pub fn class(property: &str) -> Result<Class> {
    let (name, value) = property.split_once(':').unwrap_or((property, ""));
    let ranges = match name {
        "gc" | "General_Category" => PropertyParser::<GeneralCategoryGroup>::new()
            .get_strict(value)
            .map(|group| CodePointMapData::<GeneralCategory>::new().iter_ranges_for_group(group).collect()),
        "sc" | "Script" => with_value::<Script>(value),
        "ccc" | "Canonical_Combining_Class" => with_value::<CanonicalCombiningClass>(value),
        "bc" | "Bidi_Class" => with_value::<BidiClass>(value),
        "jt" | "Joining_Type" => with_value::<JoiningType>(value),
        "InSC" | "Indic_Syllabic_Category" => with_value::<IndicSyllabicCategory>(value),
        "Dep" | "Deprecated" => match value {
            "Y" | "Yes" => Some(CodePointSetData::new::<Deprecated>().iter_ranges().collect()),
            "N" | "No" => Some(CodePointSetData::new::<Deprecated>().iter_ranges_complemented().collect()),
            _ => None,
        },
        _ => bail!(
            "the Unicode property {} is not supported (gc, sc, ccc, bc, jt, InSC and Dep are); list the class's code points instead",
            quoted(name)
        ),
    };
    let Some(ranges) = ranges else { bail!("the Unicode property {name} has no value {}", quoted(value)) };
    let mut set = CodePointInversionListBuilder::new();
    ranges.into_iter().for_each(|range| set.add_range32(range));
    Ok(Class { name: None, set: set.build(), source: ClassSource::Property(property.to_owned()) })
}

fn with_value<P: EnumeratedProperty + ParseableEnumeratedProperty + PartialEq>(
    value: &str,
) -> Option<Ranges> {
    let value = PropertyParser::<P>::new().get_strict(value)?;
    Some(CodePointMapData::<P>::new().iter_ranges_for_value(value).collect())
}
