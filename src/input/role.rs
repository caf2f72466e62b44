//! The *role* of a column is what the column holds for an audit.

use crate::text::named_enum;

named_enum! {
    /// What a column of a dump holds.
    #[non_exhaustive]
    pub enum Role {
        /// The name; the only column that is needed.
        Domain = "domain",
        /// The holder's id or name.
        Registrant = "registrant",
        /// The sponsoring registrar.
        Registrar = "registrar",
        /// When the name was registered.
        Created = "created",
        /// The name servers: a list, or text that is split at spaces, commas or semicolons.
        NameServers = "name_servers",
        /// The name that this one is a variant of.
        OriginalName = "original_name",
        /// The zone of a bare label.
        Zone = "zone",
        /// The id of the name's IDN table.
        Table = "table",
        /// The registrar's name, beside its id. It decides only who gets a notice.
        RegistrarName = "registrar_name",
        /// One status or several, as EPP or Nomulus spells them; or a word for deleted.
        Status = "status",
        /// A flag that the name is deleted, or the time at which it was.
        Deleted = "deleted",
    }
}

impl Role {
    /// Whether the role says if a name is live.
    pub(crate) fn is_of_life_cycle(self) -> bool {
        matches!(self, Self::Status | Self::Deleted)
    }
}
