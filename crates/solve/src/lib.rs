//! First-order, temporal and higher-order search.
