//! Checks a deposit's header against the objects in the state that it gives (RFC 9022 §5.9).

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::xml::{self, XmlElement};
use crate::error::Result;
use crate::input::builder::InputBuilder;
use crate::name::domain::{self, ROOT};
use crate::text::quoted;

#[derive(Default)]
pub(super) struct ObjectCounts {
    pub domains: Zones,
    pub nndns: Zones,
}

/// The number of objects in each zone, by the zone's name as it was written.
#[derive(Default)]
pub(super) struct Zones(HashMap<String, u64>);

/// The counts that the header states for one zone. `Some(None)` is a count that is not a number.
#[derive(Default)]
struct Stated {
    whole: Option<Option<u64>>,
    by_registrar: Option<Option<u64>>,
}

impl ObjectCounts {
    pub fn is_empty(&self) -> bool {
        self.domains.0.is_empty() && self.nndns.0.is_empty()
    }

    pub fn absorb(&mut self, other: Self) {
        for (own, other) in [(&mut self.domains, other.domains), (&mut self.nndns, other.nndns)] {
            for (zone, objects) in other.0 {
                *own.0.entry(zone).or_default() += objects;
            }
        }
    }

    /// Checks the header of a chain's last deposit. `deposits` is the chain's length, and `has_tables` says
    /// that some deposit is in the CSV model.
    pub fn check(
        &self,
        header: Option<&XmlElement>,
        deposits: usize,
        has_tables: bool,
        source: u32,
        builder: &mut InputBuilder,
    ) -> Result<()> {
        // The end of one XML file shows that it is whole. For a chain or for CSV files, only a count shows
        // that.
        let unchecked = |builder: &mut InputBuilder, line, cause: &str| {
            if deposits > 1 || has_tables {
                return builder.unreadable(
                    source,
                    line,
                    format!("{cause}, so names may be missing; make the deposit again"),
                );
            }
            builder.warn(source, line, cause);
            Ok(())
        };
        let Some(header) = header else {
            return unchecked(builder, None, "the deposit has no header with a number of domains to check");
        };
        let giver = if deposits > 1 {
            format!("the {deposits} deposits that were applied give")
        } else {
            "the deposit has".to_owned()
        };
        let kinds = [
            (&self.domains, ["rdeDomain", "csvDomain"], "domains"),
            (&self.nndns, ["rdeNNDN", "csvNNDN"], "NNDNs"),
        ];
        for (zones, spaces, noun) in kinds {
            let stated = stated(header, spaces);
            let (found, uncounted) = zones.under(&stated);
            if uncounted > 0 {
                let which = if stated.is_empty() { String::new() } else { format!("{uncounted} of the ") };
                unchecked(
                    builder,
                    Some(header.line),
                    &format!("the header has no count of {which}{noun} to check"),
                )?;
            }
            for (zone, stated) in &stated {
                let found = found.get(zone.as_str()).copied().unwrap_or(0);
                let promised = stated.whole.or(stated.by_registrar).flatten();
                if promised != Some(found) {
                    let promised = promised.map_or("no number of".to_owned(), |number| number.to_string());
                    let place = if zone == ROOT { String::new() } else { format!(" under {}", quoted(zone)) };
                    let cause = format!("the header counts {promised} {noun}{place}, but {giver} {found}");
                    builder.unreadable(source, Some(header.line), cause)?;
                }
            }
        }
        Ok(())
    }
}

impl Zones {
    #[inline]
    pub fn add(&mut self, name: &str) {
        *self.0.entry_ref(name.split_once('.').map_or("", |(_, zone)| zone)).or_default() += 1;
    }

    /// Counts the objects in and below each stated zone, and the objects that are under no stated zone.
    fn under<'s>(&self, stated: &'s BTreeMap<String, Stated>) -> (HashMap<&'s str, u64>, u64) {
        let (mut found, mut uncounted) = (HashMap::new(), 0);
        for (zone, objects) in &self.0 {
            let zone = normal(zone);
            let levels = std::iter::successors(Some(zone.as_str()), |&zone| {
                (zone != ROOT).then(|| domain::split(zone).1)
            });
            let mut counted = levels.filter_map(|level| stated.get_key_value(level)).peekable();
            if counted.peek().is_none() {
                uncounted += objects;
            }
            for (level, _) in counted {
                *found.entry(level.as_str()).or_default() += objects;
            }
        }
        (found, uncounted)
    }
}

fn normal(zone: &str) -> String {
    domain::normalise(zone.trim().trim_start_matches('.')).unwrap_or_else(|_| ROOT.to_owned())
}

/// The header's counts by their zone, the attribute `rcdn`. A count without that attribute is for the root.
fn stated(header: &XmlElement, spaces: [&str; 2]) -> BTreeMap<String, Stated> {
    let mut stated = BTreeMap::<_, Stated>::new();
    for count in header.all("rdeHeader", "count") {
        if !spaces.contains(&xml::space(count.attribute("uri").unwrap_or_default())) {
            continue;
        }
        let zone = stated.entry(normal(count.attribute("rcdn").unwrap_or_default())).or_default();
        let sum =
            if count.attribute("registrarId").is_some() { &mut zone.by_registrar } else { &mut zone.whole };
        let both = sum.unwrap_or(Some(0)).zip(count.text().parse().ok());
        *sum = Some(both.and_then(|(sum, more)| sum.checked_add(more)));
    }
    stated
}
