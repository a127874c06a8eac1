"""The result and trace files of a Klingelnberg gear checker."""
