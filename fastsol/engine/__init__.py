"""The compiler's plumbing and the loop that every kernel runs in. It knows no chemistry."""
