//! Scales single lengths.

use write_fonts::types::{FWord, UfWord};

use crate::error::{Result, past_limit};

/// The whole length nearest to one. Halves go away from zero, whatever the errors of arithmetic.
pub(crate) fn whole(length: f64) -> i32 {
    (length * (1.0 + 1e-12)).round() as i32
}

/// The new em over the old.
#[derive(Clone, Copy)]
pub(super) struct Factor(pub f64);

impl Factor {
    pub fn scale<T: Copy + Into<f64> + TryFrom<i32>>(self, length: &mut T) -> Result<()> {
        let scaled = whole((*length).into() * self.0);
        *length = scaled.try_into().map_err(|_| past_limit!("a length of {scaled} units would not fit its field"))?;
        Ok(())
    }

    /// Scales a length that must not vanish, such as the thickness of a rule.
    pub fn scale_thickness(self, length: &mut i16) -> Result<()> {
        let least = (*length).min(1);
        self.scale(length)?;
        *length = least.max(*length);
        Ok(())
    }

    pub fn scale_signed(self, length: &mut FWord) -> Result<()> {
        let mut value = length.to_i16();
        self.scale(&mut value).map(|()| *length = value.into())
    }

    pub fn scale_unsigned(self, length: &mut UfWord) -> Result<()> {
        let mut value = length.to_u16();
        self.scale(&mut value).map(|()| *length = value.into())
    }
}
