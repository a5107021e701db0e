//! Which sizes a set of degrees can make. A tree of n nodes exists exactly when n − 1 is a sum of its
//! positive degrees: leaves make up the rest.

pub(crate) fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The sums of a growing set of degrees, held as the least sum in each class modulo the first degree.
#[derive(Default)]
pub(crate) struct Sums {
    least: Vec<u64>,
}

impl Sums {
    pub fn allow(&mut self, degree: u32) {
        if self.contains(degree.into()) {
            return;
        }
        if self.least.is_empty() {
            self.least = vec![u64::MAX; degree as usize];
            self.least[0] = 0;
            return;
        }
        // Adding `degree` moves around cycles of classes; two laps of each settle it.
        let modulus = self.least.len();
        let cycles = gcd(modulus as u32, degree) as usize;
        for mut class in 0..cycles {
            for _ in 0..2 * modulus / cycles {
                let next = (class + degree as usize) % modulus;
                self.least[next] = self.least[next].min(self.least[class].saturating_add(degree.into()));
                class = next;
            }
        }
    }

    pub fn contains(&self, sum: u64) -> bool {
        sum == 0 || (!self.least.is_empty() && self.least[(sum % self.least.len() as u64) as usize] <= sum)
    }
}
