//! Which vector level to use.

use std::sync::OnceLock;

use crate::error::quoted;
use crate::kernel::Simd;
use crate::{Error, Result};

/// By the width of their registers.
const NAMES: [&str; 4] = ["scalar", "neon", "avx2", "avx512"];

/// A level, and what was wrong with faster ones.
struct Choice {
    level: Simd,
    warning: Option<String>,
}

/// The last of `levels` that agrees with the first, which is the portable one.
fn choose(levels: &[Simd]) -> Choice {
    let good = (1..levels.len()).rfind(|&at| levels[at].agrees_with(levels[0])).unwrap_or(0);
    let bad = Vec::from_iter(levels[good + 1..].iter().map(|level| level.name())).join(" and ");
    let level = levels[good];
    let warning = (!bad.is_empty()).then(|| {
        format!(
            "the {bad} code gives wrong results on this processor, so {} is used; please report it",
            level.name()
        )
    });
    Choice { level, warning }
}

fn chosen() -> Result<&'static Choice> {
    static CHOICE: OnceLock<std::result::Result<Choice, String>> = OnceLock::new();
    let detect = || {
        let cap = std::env::var_os("GWALK_SIMD").unwrap_or_default().to_string_lossy().to_lowercase();
        let width = |name: &str| NAMES.iter().position(|&known| known == name);
        let Some(most) = width(cap.trim()).or(cap.trim().is_empty().then_some(NAMES.len())) else {
            return Err(format!("GWALK_SIMD is {}; set it to scalar, neon, avx2 or avx512", quoted(&cap)));
        };
        let mut levels = Simd::available();
        levels.retain(|level| width(level.name()) <= Some(most));
        Ok(choose(&levels))
    };
    CHOICE.get_or_init(detect).as_ref().map_err(|cause| Error::Argument(cause.clone()))
}

impl Simd {
    /// The fastest level within the cap that the environment variable `GWALK_SIMD` sets, if it does.
    ///
    /// The first call compares that level's loops with the portable ones on a small input. If they differ, it
    /// takes the next slower level, and leaves a [`warning`](Self::warning).
    pub fn detect() -> Result<Self> {
        Ok(chosen()?.level)
    }

    /// Why [`detect`](Self::detect) passed over a level that the processor has, if it did.
    pub fn warning() -> Option<&'static str> {
        chosen().ok()?.warning.as_deref()
    }

    /// As `detect`, for work that should not fail over a misspelt cap.
    pub(crate) fn fastest_allowed() -> Self {
        Self::detect().unwrap_or_else(|_| Self::available()[0])
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;
    use crate::kernel::faulty::{FAULT, OPERATIONS};

    #[test]
    fn every_level_of_this_processor_passes_its_check() {
        let levels = Simd::available();
        assert_eq!(choose(&levels).warning, None);
        let names = Vec::from_iter(levels.iter().map(|level| level.name()));
        for level in NAMES.into_iter().filter(|level| !names.contains(level)) {
            // Past the harness, which would hide it.
            writeln!(std::io::stderr(), "note: this processor lacks {level}, so no test ran that level")
                .unwrap();
        }
    }

    #[test]
    fn a_level_with_any_wrong_operation_is_passed_over() {
        let levels = [Simd::available(), vec![Simd::FAULTY]].concat();
        assert_eq!(choose(&levels).level, Simd::FAULTY);
        for operation in OPERATIONS {
            FAULT.set(operation);
            let Choice { level, warning } = choose(&levels);
            assert_eq!(level, levels[levels.len() - 2], "{operation}");
            assert!(warning.unwrap().starts_with("the faulty code gives wrong results"));
        }
    }
}
