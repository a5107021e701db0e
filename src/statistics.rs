//! Small estimators that studies, probes and figures share.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// A running mean and variance, by Welford's update.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mean {
    pub count: u64,
    pub mean: f64,
    squares: f64,
}

impl Mean {
    pub fn add(&mut self, value: f64) {
        self.count += 1;
        let step = value - self.mean;
        self.mean += step / self.count as f64;
        self.squares += step * (value - self.mean);
    }

    /// None without a value.
    pub fn value(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// The sample standard deviation.
    pub fn sd(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.squares / (self.count - 1) as f64).sqrt())
    }

    pub fn standard_error(&self) -> Option<f64> {
        Some(self.sd()? / (self.count as f64).sqrt())
    }

    /// Half the width of Student's 95% interval for the mean.
    pub fn margin(&self) -> Option<f64> {
        let (error, freedom) = (self.standard_error()?, (self.count - 1) as f64);
        let z = Normal::standard().inverse_cdf(0.975);
        // The incomplete beta function converges slowly for many degrees of freedom; Fisher's series fast.
        let quantile = match freedom {
            ..1e4 => StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(0.975),
            _ => z + (z * z * z + z) / (4.0 * freedom),
        };
        Some(quantile * error)
    }
}

impl Extend<f64> for Mean {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.add(value));
    }
}

impl FromIterator<f64> for Mean {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut mean = Self::default();
        mean.extend(values);
        mean
    }
}
