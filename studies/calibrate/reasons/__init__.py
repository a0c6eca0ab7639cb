"""The grounds for a verdict, one subject to a module. docs/proposals.md states each rule."""
