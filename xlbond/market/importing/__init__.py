"""Terms from Moscow Exchange's replies. Their notes say what was assumed or inferred."""
