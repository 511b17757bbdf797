//! A bounded relational model finder.
