"""The software's version, which every issued document records."""

VERSION = "0.4.0"
