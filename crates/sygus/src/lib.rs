//! Syntax-guided synthesis from SyGuS-IF files.
