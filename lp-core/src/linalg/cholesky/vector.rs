//! Eight numbers at once, on the widest vector instructions that the processor has.
//!
//! The instructions are named outright. Left to itself, the compiler vectorises across the wrong loop.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{__m256d, __m512d, _MM_HINT_T0, _mm_prefetch, _mm256_fmadd_pd, _mm512_fmadd_pd};

pub const LANES: usize = 8;

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let half: [f64; 4] = std::array::from_fn(|at| self.0[at] + self.0[at + 4]);
        (half[0] + half[2]) + (half[1] + half[3])
    }

    /// Starts to load what lies so many `Lanes` further on in memory, if anything does.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn prefetch(&self, distance: isize) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has this instruction, and it takes any address.
        unsafe {
            _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(self).wrapping_offset(distance).cast());
        }
    }
}

/// A set of instructions. A value of such a type is the proof that the processor has them.
pub trait Simd: Copy {
    /// Whether there are 32 registers of eight numbers.
    const IS_WIDE: bool = false;

    /// `sum + a * b`.
    fn plus_product(self, sum: Lanes, a: Lanes, b: Lanes) -> Lanes;

    #[inline(always)]
    fn plus_multiple(self, sum: Lanes, a: Lanes, factor: f64) -> Lanes {
        self.plus_product(sum, a, Lanes([factor; LANES]))
    }

    /// Blocks of rows times `WIDTH` columns. The sums stay in registers.
    #[inline(always)]
    fn product<const BLOCKS: usize, const WIDTH: usize>(
        self,
        blocks: [&[Lanes]; BLOCKS],
        factors: &[[f64; WIDTH]],
    ) -> [[Lanes; WIDTH]; BLOCKS] {
        let mut sums = [[Lanes::ZERO; WIDTH]; BLOCKS];
        for (column, factors) in factors.iter().enumerate() {
            for (sums, block) in sums.iter_mut().zip(blocks) {
                for (sum, factor) in sums.iter_mut().zip(factors) {
                    *sum = self.plus_multiple(*sum, block[column], *factor);
                }
            }
        }
        sums
    }
}

#[derive(Clone, Copy)]
struct Portable;

impl Simd for Portable {
    #[inline(always)]
    fn plus_product(self, Lanes(sum): Lanes, Lanes(a): Lanes, Lanes(b): Lanes) -> Lanes {
        let is_fused = cfg!(target_arch = "aarch64");
        Lanes(std::array::from_fn(|at| if is_fused { a[at].mul_add(b[at], sum[at]) } else { sum[at] + a[at] * b[at] }))
    }
}

#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
struct Avx2;

#[cfg(target_arch = "x86_64")]
impl Simd for Avx2 {
    #[inline(always)]
    fn plus_product(self, sum: Lanes, a: Lanes, b: Lanes) -> Lanes {
        // SAFETY: `self` is made only where the processor has FMA, and all these types are eight plain numbers.
        unsafe {
            let [sum, a, b] = std::mem::transmute::<[Lanes; 3], [[__m256d; 2]; 3]>([sum, a, b]);
            std::mem::transmute([_mm256_fmadd_pd(a[0], b[0], sum[0]), _mm256_fmadd_pd(a[1], b[1], sum[1])])
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
struct Avx512;

#[cfg(target_arch = "x86_64")]
impl Simd for Avx512 {
    const IS_WIDE: bool = true;

    #[inline(always)]
    fn plus_product(self, sum: Lanes, a: Lanes, b: Lanes) -> Lanes {
        // SAFETY: `self` is made only where the processor has AVX-512, and all these types are eight plain numbers.
        unsafe {
            let [sum, a, b] = std::mem::transmute::<[Lanes; 3], [__m512d; 3]>([sum, a, b]);
            std::mem::transmute(_mm512_fmadd_pd(a, b, sum))
        }
    }
}

/// Work that is compiled once for each instruction set. All that `run` calls must be inlined into it, or each product
/// becomes a call. So keep those out of `map` and the like, which may not be inlined.
pub trait Kernel {
    fn run(self, simd: impl Simd);
}

/// AVX2 and AVX-512 give the same results.
pub fn dispatch(kernel: impl Kernel) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        #[target_feature(enable = "avx512f,avx2,fma")]
        fn with_avx512(kernel: impl Kernel) {
            kernel.run(Avx512);
        }
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2(kernel: impl Kernel) {
            kernel.run(Avx2);
        }
        // SAFETY: the processor has just been found to have each of these features.
        return unsafe { if is_x86_feature_detected!("avx512f") { with_avx512(kernel) } else { with_avx2(kernel) } };
    }
    kernel.run(Portable);
}
