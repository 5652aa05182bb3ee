//! Refusing a payload that would be written, but could not be read back.
//!
//! `serde_json` writes a float that is not finite as `null`, and writes any depth though it reads
//! only 127 levels. Neither is an error there, so a payload is first walked here.

use serde::ser::{self, Error as _, Serialize, Serializer};

use crate::support::Error;

/// Of the levels that can be read, the file takes three: itself, the payloads, and an id's pair.
const MOST_LEVELS: usize = 127 - 3;

type Checked<T = ()> = Result<T, serde_json::Error>;

pub(super) fn check_payload(id: u64, payload: &impl Serialize) -> Result<(), Error> {
    let checked = payload.serialize(Walk { levels: 0 });
    checked.map_err(|cause| Error::Unsavable(format!("the payload of id {id}: {cause}")))
}

/// A serializer that writes nothing.
#[derive(Clone, Copy)]
struct Walk {
    /// How many JSON arrays and objects are open.
    levels: usize,
}

impl Walk {
    fn deeper(self, levels: usize) -> Checked<Self> {
        let levels = self.levels + levels;
        if levels > MOST_LEVELS {
            return Err(serde_json::Error::custom(format!("it has over {MOST_LEVELS} levels")));
        }
        Ok(Self { levels })
    }
}

macro_rules! always_readable {
    ($($method:ident($($argument:ty),*)),+ $(,)?) => {$(
        fn $method(self, $(_: $argument),*) -> Checked {
            Ok(())
        }
    )+};
}

macro_rules! opening {
    ($($method:ident($($argument:ty),*) => $levels:literal),+ $(,)?) => {$(
        fn $method(self, $(_: $argument),*) -> Checked<Self> {
            self.deeper($levels)
        }
    )+};
}

type Name = &'static str;

impl Serializer for Walk {
    type Ok = ();
    type Error = serde_json::Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    always_readable! {
        serialize_bool(bool), serialize_char(char), serialize_str(&str),
        serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64),
        serialize_u8(u8), serialize_u16(u16), serialize_u32(u32), serialize_u64(u64),
        serialize_i128(i128), serialize_u128(u128),
        serialize_none(), serialize_unit(), serialize_unit_struct(Name),
        serialize_unit_variant(Name, u32, Name),
    }

    // A variant with contents is written as an object around them.
    opening! {
        serialize_seq(Option<usize>) => 1,
        serialize_tuple(usize) => 1,
        serialize_tuple_struct(Name, usize) => 1,
        serialize_tuple_variant(Name, u32, Name, usize) => 2,
        serialize_map(Option<usize>) => 1,
        serialize_struct(Name, usize) => 1,
        serialize_struct_variant(Name, u32, Name, usize) => 2,
    }

    fn serialize_f32(self, value: f32) -> Checked {
        self.serialize_f64(value.into())
    }

    fn serialize_f64(self, value: f64) -> Checked {
        if !value.is_finite() {
            return Err(Self::Error::custom(format!("it holds {value}, which JSON cannot")));
        }
        Ok(())
    }

    fn serialize_bytes(self, _: &[u8]) -> Checked {
        self.deeper(1).map(drop)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Checked {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Checked {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        _: Name,
        value: &T,
    ) -> Checked {
        value.serialize(self.deeper(1)?)
    }
}

macro_rules! container {
    ($($kind:ident { $($method:ident($($name:ty)?)),+ }),+ $(,)?) => {$(
        impl ser::$kind for Walk {
            type Ok = ();
            type Error = serde_json::Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $(_: $name,)? value: &T) -> Checked {
                value.serialize(*self)
            })+

            fn end(self) -> Checked {
                Ok(())
            }
        }
    )+};
}

container! {
    SerializeSeq { serialize_element() },
    SerializeTuple { serialize_element() },
    SerializeTupleStruct { serialize_field() },
    SerializeTupleVariant { serialize_field() },
    SerializeMap { serialize_key(), serialize_value() },
    SerializeStruct { serialize_field(Name) },
    SerializeStructVariant { serialize_field(Name) },
}
