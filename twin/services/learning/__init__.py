"""What the stored inspections teach of machines and tools. It is derived from them, and kept only for speed."""
