//! A preset that holds whole segments.

use heapless::Vec;

use crate::state::{
    MOST_SEGMENTS, Segment,
    packed::{Packed, pack, successor, take, unpack},
};

/// What a scene says beside its segments. It leaves what is `None` as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SceneHead {
    pub on: Option<bool>,
    pub brightness: Option<u8>,
    pub transition: Option<u16>,
    pub main_segment: u8,
    /// Whether it makes and moves segments. If not, it changes those that there are.
    pub has_bounds: bool,
    pub removes_others: bool,
}

impl SceneHead {
    pub fn to_bytes(self) -> Vec<u8, 5> {
        let Self { on, brightness, transition, has_bounds, removes_others, .. } = self;
        let given = [on.is_some(), on == Some(true), brightness.is_some(), transition.is_some()];
        let flags = given.into_iter().chain([has_bounds, removes_others]);
        let flags = flags.rfold(0, |byte, flag| byte << 1 | u8::from(flag));
        let transition = transition.into_iter().flat_map(u16::to_le_bytes);
        [flags, self.main_segment].into_iter().chain(brightness).chain(transition).collect()
    }
}

#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub head: SceneHead,
    segments: &'a [u8],
}

impl<'a> Scene<'a> {
    pub(super) fn read(mut bytes: &'a [u8]) -> Option<Self> {
        let [flags, main_segment] = take(&mut bytes)?;
        let flag = |bit: u8| flags >> bit & 1 == 1;
        let head = SceneHead {
            on: flag(0).then_some(flag(1)),
            brightness: if flag(2) { Some(u8::from_le_bytes(take(&mut bytes)?)) } else { None },
            transition: if flag(3) { Some(u16::from_le_bytes(take(&mut bytes)?)) } else { None },
            main_segment,
            has_bounds: flag(4),
            removes_others: flag(5),
        };
        Some(Self { head, segments: bytes })
    }

    pub fn segments(self) -> impl Iterator<Item = Segment> {
        let (mut rest, mut base) = (self.segments, Segment::new(0));
        let next = move || unpack(&mut rest, &base).inspect(|it| base = successor(it));
        core::iter::from_fn(next).take(MOST_SEGMENTS)
    }
}

/// Packs each of a scene's segments against the one before it.
pub struct SceneWriter(Segment);

impl Default for SceneWriter {
    fn default() -> Self {
        Self(Segment::new(0))
    }
}

impl SceneWriter {
    pub fn pack(&mut self, segment: &Segment) -> Packed {
        pack(segment, &core::mem::replace(&mut self.0, successor(segment)))
    }
}
