"""The course of an error over usage or time, and when it reaches a limit."""
