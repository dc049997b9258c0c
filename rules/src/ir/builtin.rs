//! The names of the built-in functions and procedures.

/// The procedures INSERT and REMOVE are functions here, whose result is assigned to their list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builtin {
    Abs,
    Acos,
    Asin,
    Atan,
    Blength,
    Cos,
    Exists,
    Exp,
    Format,
    Hibound,
    Hiindex,
    Insert,
    Length,
    Lobound,
    Log,
    Log2,
    Log10,
    Loindex,
    Nvl,
    Odd,
    Remove,
    Rolesof,
    Sin,
    Sizeof,
    Sqrt,
    Tan,
    Typeof,
    Usedin,
    Value,
    ValueIn,
    ValueUnique,
}

impl Builtin {
    /// The built-in of an upper-case name.
    pub(crate) fn find(name: &str) -> Option<Builtin> {
        Some(match name {
            "ABS" => Builtin::Abs,
            "ACOS" => Builtin::Acos,
            "ASIN" => Builtin::Asin,
            "ATAN" => Builtin::Atan,
            "BLENGTH" => Builtin::Blength,
            "COS" => Builtin::Cos,
            "EXISTS" => Builtin::Exists,
            "EXP" => Builtin::Exp,
            "FORMAT" => Builtin::Format,
            "HIBOUND" => Builtin::Hibound,
            "HIINDEX" => Builtin::Hiindex,
            "INSERT" => Builtin::Insert,
            "LENGTH" => Builtin::Length,
            "LOBOUND" => Builtin::Lobound,
            "LOG" => Builtin::Log,
            "LOG2" => Builtin::Log2,
            "LOG10" => Builtin::Log10,
            "LOINDEX" => Builtin::Loindex,
            "NVL" => Builtin::Nvl,
            "ODD" => Builtin::Odd,
            "REMOVE" => Builtin::Remove,
            "ROLESOF" => Builtin::Rolesof,
            "SIN" => Builtin::Sin,
            "SIZEOF" => Builtin::Sizeof,
            "SQRT" => Builtin::Sqrt,
            "TAN" => Builtin::Tan,
            "TYPEOF" => Builtin::Typeof,
            "USEDIN" => Builtin::Usedin,
            "VALUE" => Builtin::Value,
            "VALUE_IN" => Builtin::ValueIn,
            "VALUE_UNIQUE" => Builtin::ValueUnique,
            _ => return None,
        })
    }

    /// How many arguments it takes.
    pub(crate) fn arity(self) -> usize {
        match self {
            Builtin::Insert => 3,
            Builtin::Atan
            | Builtin::Format
            | Builtin::Nvl
            | Builtin::Remove
            | Builtin::Usedin
            | Builtin::ValueIn => 2,
            _ => 1,
        }
    }
}
