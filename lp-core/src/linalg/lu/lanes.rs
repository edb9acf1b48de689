//! One or two right-hand sides in one solve.
//!
//! A solve spends its time on indices and mispredicted branches, so a second right-hand side comes almost free.

use std::ops::{Add, Mul};

use super::workspace::Workspace;
use crate::tolerance::NEGLIGIBLE;

/// The entries of all right-hand sides at one index.
pub trait Lanes: Copy + Default + Add<Output = Self> + Mul<f64, Output = Self> {
    fn first(self) -> f64;
    /// Whether any lane is more than negligible.
    fn matters(self) -> bool;
    fn workspace(workspaces: &mut Workspaces) -> &mut Workspace<Self>;
}

#[derive(Clone, Debug, Default)]
pub struct Workspaces {
    pub single: Workspace<f64>,
    pub paired: Workspace<Pair>,
}

/// Aligned so that it is one vector register.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(16))]
pub struct Pair(pub [f64; 2]);

impl Add for Pair {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }
}

impl Mul<f64> for Pair {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self([self.0[0] * factor, self.0[1] * factor])
    }
}

impl Lanes for f64 {
    #[inline(always)]
    fn first(self) -> f64 {
        self
    }

    #[inline(always)]
    fn matters(self) -> bool {
        self.abs() > NEGLIGIBLE
    }

    #[inline(always)]
    fn workspace(workspaces: &mut Workspaces) -> &mut Workspace<Self> {
        &mut workspaces.single
    }
}

impl Lanes for Pair {
    #[inline(always)]
    fn first(self) -> f64 {
        self.0[0]
    }

    #[inline(always)]
    fn matters(self) -> bool {
        self.0[0].abs() + self.0[1].abs() > NEGLIGIBLE
    }

    #[inline(always)]
    fn workspace(workspaces: &mut Workspaces) -> &mut Workspace<Self> {
        &mut workspaces.paired
    }
}
