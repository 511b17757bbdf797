"""Timing tombac beside Alloy and Alloy*."""
