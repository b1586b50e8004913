//! Frames, flags and message formats of the meteorgram air interface.
