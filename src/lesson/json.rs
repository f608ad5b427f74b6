//! Reads JSON that the program itself wrote, where all that matters is whether it fits.
//!
//! With one reader and no error messages, the code for each type is in the first download only once, and small.
//! A `lesson.toml` that `build.rs` has turned into JSON is read this way too, so that download has no TOML parser.

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, IntoDeserializer, MapAccess, Visitor};
use serde::forward_to_deserialize_any;
use serde_json::Value;
use serde_spanned::de::{SpannedDeserializer, is_spanned};

pub fn read<T: DeserializeOwned>(text: &str) -> Option<T> {
    T::deserialize(Placeless(&serde_json::from_str(text).ok()?)).ok()
}

/// Gives an empty span to each value that asks where in its file it stood.
struct Placeless<'a>(&'a Value);

impl<'a> Placeless<'a> {
    fn fields(&self) -> Result<impl MapAccess<'a, Error = Unfit> + use<'a>, Unfit> {
        let fields = self.0.as_object().ok_or(Unfit)?.iter();
        Ok(MapDeserializer::new(fields.map(|(name, value)| (name.as_str(), Self(value)))))
    }
}

#[derive(Debug)]
struct Unfit;

impl std::fmt::Display for Unfit {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("the value does not fit the schema")
    }
}

impl std::error::Error for Unfit {}

impl serde::de::Error for Unfit {
    fn custom<T>(_: T) -> Self {
        Self
    }
}

impl<'a> IntoDeserializer<'a, Unfit> for Placeless<'a> {
    type Deserializer = Self;
    fn into_deserializer(self) -> Self {
        self
    }
}

type Names = &'static [&'static str];

impl<'a> Deserializer<'a> for Placeless<'a> {
    type Error = Unfit;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Unfit> {
        match self.0 {
            Value::Bool(value) => visitor.visit_bool(*value),
            Value::Number(number) => visitor.visit_i64(number.as_i64().ok_or(Unfit)?),
            Value::String(text) => visitor.visit_str(text),
            Value::Array(items) => visitor.visit_seq(SeqDeserializer::new(items.iter().map(Self))),
            Value::Object(_) => self.deserialize_map(visitor),
            Value::Null => visitor.visit_unit(),
        }
    }

    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Unfit> {
        visitor.visit_map(self.fields()?)
    }

    fn deserialize_struct<V: Visitor<'a>>(self, name: &'static str, _: Names, visitor: V) -> Result<V::Value, Unfit> {
        if is_spanned(name) {
            visitor.visit_map(SpannedDeserializer::new(self, 0..0))
        } else {
            self.deserialize_map(visitor)
        }
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &'static str, _: Names, visitor: V) -> Result<V::Value, Unfit> {
        match self.0.as_str() {
            Some(name) => visitor.visit_enum(name.into_deserializer()),
            None => visitor.visit_enum(MapAccessDeserializer::new(self.fields()?)),
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Unfit> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &'static str, visitor: V) -> Result<V::Value, Unfit> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Unfit> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit unit_struct seq tuple
        tuple_struct identifier
    }
}
