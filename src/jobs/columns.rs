//! The columns that say under which policy a search ran, for all rows that end with them.

/// As `record!`, for a row whose last columns, but for any `later` ones, are its policy's. They tell its series apart too.
macro_rules! policy_record {
    (
        $(#[$meta:meta])* $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty,)* }
        $(later: { $($(#[$later_meta:meta])* $later:ident: $later_type:ty,)* })?
        kind: $kind:literal,
        told_by: $told:tt,
        series: [$($series:ident),*],
        $($more:tt)*
    ) => {
        $crate::table::record! {
            $(#[$meta])*
            #[derive(Default)]
            $name {
                $($(#[$field_meta])* $field: $type,)*
                /// Whose master it was.
                policy: $crate::jobs::Model,
                /// Which job went next.
                order: $crate::jobs::Order,
                /// Which returned nodes were listed.
                rule: $crate::Rule,
                /// The scale of the budget: 1 if it was fixed.
                scale: u64,
                /// The list was short below so many times the workers, if the paper's master scaled the
                /// budget.
                low: Option<f64>,
                /// It was long above so many times.
                high: Option<f64>,
                /// mplrs's `-id`.
                id: Option<u64>,
                /// Its `-maxd`.
                maxd: Option<u64>,
                /// Its `-lmin`.
                lmin: Option<u64>,
                /// Its `-lmax`.
                lmax: Option<u64>,
                $($($(#[$later_meta])* $later: $later_type,)*)?
            }
            kind: $kind,
            told_by: $told,
            series: [$($series,)* policy, order, rule, scale, low, high, id, maxd, lmin, lmax],
            $($more)*
        }

        impl $name {
            /// A row that is blank but for the columns of `policy`.
            pub(crate) fn under(policy: $crate::jobs::Policy) -> Self {
                let $crate::jobs::PolicyOptions { model, low, high, id, maxd, lmin, lmax, .. } = policy.options();
                let (order, rule, scale) = (policy.order, policy.rule, policy.scale());
                Self { policy: model, order, rule, scale, low, high, id, maxd, lmin, lmax, ..Self::default() }
            }
        }
    };
}

pub(crate) use policy_record;
