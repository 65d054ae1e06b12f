"""The station's screen, on Textual."""

import os

# Read once, as Textual is imported. At its usual 60, a verdict could wait 17 ms for the next frame.
os.environ.setdefault("TEXTUAL_FPS", "250")
