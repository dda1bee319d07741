"""Reading a sweep file."""
