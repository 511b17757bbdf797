//! Instances as text, JSON, XML, DOT and HTML.
