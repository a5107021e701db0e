//! The options by which mplrs 7.1 sets a job's limits.

/// mplrs's options, but for `-maxc`, which is the budget. None is its default, or is left to an advisor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Mplrs {
    pub scale: Option<u64>,
    pub id: Option<u64>,
    pub maxd: Option<u64>,
    pub lmin: Option<u64>,
    pub lmax: Option<u64>,
}

impl Mplrs {
    pub const MAXC: u64 = 50;

    /// Beside the workers it runs a master, and a process that collects the output.
    pub fn processes(workers: u64) -> u64 {
        workers + 2
    }

    pub fn scale(self) -> u64 {
        self.scale.unwrap_or(100)
    }

    pub fn id(self) -> u64 {
        self.id.unwrap_or(2)
    }

    pub fn maxd(self) -> u64 {
        self.maxd.unwrap_or(0)
    }

    /// A lower `-lmax` takes the default down with it.
    pub fn lmin(self) -> u64 {
        self.lmin.unwrap_or(self.lmax.map_or(3, |lmax| lmax.min(3)))
    }

    pub fn lmax(self) -> u64 {
        self.lmax.unwrap_or(self.lmin())
    }
}
