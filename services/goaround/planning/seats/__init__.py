"""Network seat allocation and bid prices."""
