//! The pipeline's units. Light is linear, from 0 to 65535, and gains are out of 65536.

use super::Gamma;
pub(super) use crate::math::level::{ONE as UNITY, level16 as gain};

#[inline(always)]
pub(super) fn product(a: u32, b: u32) -> u32 {
    ((u64::from(a) * u64::from(b)) >> 16) as u32
}

#[inline(always)]
pub(super) fn light_of<const IN: usize>(gamma: Option<&Gamma>, channel: [u8; IN]) -> u32 {
    let wide = u16::from_be_bytes([channel[0], channel[IN - 1]]);
    match gamma {
        Some(gamma) if IN == 1 => gamma.light(channel[0]),
        Some(gamma) => gamma.light16(wide),
        None => wide.into(),
    }
}
