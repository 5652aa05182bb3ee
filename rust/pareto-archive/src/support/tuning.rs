//! Choices that change speed and never results. Tests force each in turn.

use fearless_simd::Level;

use crate::support::Error;

/// Forces paths that are otherwise picked by the processor and by size.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub(crate) level: Level,
    pub(crate) index: Option<IndexKind>,
    pub(crate) volume: Option<VolumeKind>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IndexKind {
    Flat,
    Staircase,
    Tree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VolumeKind {
    Corners,
    CornerScan,
    LimitSets,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { level: Level::new(), index: None, volume: None }
    }
}

impl Tuning {
    /// The instruction sets that this processor can run, the widest last.
    pub fn instruction_sets() -> Vec<&'static str> {
        levels().into_iter().map(|(name, _)| name).collect()
    }

    /// Forces an instruction set; one of the indexes `flat`, `staircase` and `tree`; or one of the
    /// volume algorithms `corners`, `corner-scan` and `limit-sets`.
    ///
    /// # Errors
    ///
    /// If there is no such path, or this processor cannot take it.
    pub fn force(mut self, name: &str) -> Result<Self, Error> {
        match name {
            "flat" => self.index = Some(IndexKind::Flat),
            "staircase" => self.index = Some(IndexKind::Staircase),
            "tree" => self.index = Some(IndexKind::Tree),
            "corners" => self.volume = Some(VolumeKind::Corners),
            "corner-scan" => self.volume = Some(VolumeKind::CornerScan),
            "limit-sets" => self.volume = Some(VolumeKind::LimitSets),
            _ => {
                let found = levels().into_iter().find(|(level, _)| *level == name);
                let unknown = || Error::setting("the forced path", name, "one that exists here");
                self.level = found.ok_or_else(unknown)?.1;
            }
        }
        Ok(self)
    }
}

fn levels() -> Vec<(&'static str, Level)> {
    let mut levels = vec![("portable", Some(Level::fallback()))];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    levels.extend([
        ("sse2", Level::new().as_sse2().map(Level::Sse2)),
        ("sse4.2", Level::new().as_sse4_2().map(Level::Sse4_2)),
        ("avx2", Level::new().as_avx2().map(Level::Avx2)),
        ("avx512", Level::new().as_avx512().map(Level::Avx512)),
    ]);
    #[cfg(target_arch = "aarch64")]
    levels.push(("neon", Level::new().as_neon().map(Level::Neon)));
    levels.drain(..).filter_map(|(name, level)| Some((name, level?))).collect()
}
