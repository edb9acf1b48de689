//! Eight numbers at once, on the widest vector instructions that the processor has.

pub const LANES: usize = 8;

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);

    /// `self + a * b`.
    #[inline(always)]
    pub fn plus_product<const FUSED: bool>(self, a: Self, b: Self) -> Self {
        Self(std::array::from_fn(|at| {
            if FUSED { a.0[at].mul_add(b.0[at], self.0[at]) } else { self.0[at] + a.0[at] * b.0[at] }
        }))
    }

    #[inline(always)]
    pub fn plus_multiple<const FUSED: bool>(self, a: Self, factor: f64) -> Self {
        self.plus_product::<FUSED>(a, Self([factor; LANES]))
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let half: [f64; 4] = std::array::from_fn(|at| self.0[at] + self.0[at + 4]);
        (half[0] + half[2]) + (half[1] + half[3])
    }
}

/// A block of rows times `WIDTH` columns. The sums stay in registers.
#[inline(always)]
pub fn product<const FUSED: bool, const WIDTH: usize>(block: &[Lanes], factors: &[[f64; WIDTH]]) -> [Lanes; WIDTH] {
    let mut sums = [Lanes::ZERO; WIDTH];
    for (column, factors) in block.iter().zip(factors) {
        for (sum, factor) in sums.iter_mut().zip(factors) {
            *sum = sum.plus_multiple::<FUSED>(*column, *factor);
        }
    }
    sums
}

/// Work that is compiled once for each instruction set. All that `run` calls must be inlined into it, or a fused
/// product becomes a slow call of the library. So keep those out of `map` and the like, which may not be inlined.
pub trait Kernel {
    fn run<const FUSED: bool>(self);
}

pub fn dispatch(kernel: impl Kernel) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2(kernel: impl Kernel) {
            kernel.run::<true>();
        }
        // SAFETY: the processor has just been found to have both features.
        return unsafe { with_avx2(kernel) };
    }
    kernel.run::<{ cfg!(target_arch = "aarch64") }>();
}
