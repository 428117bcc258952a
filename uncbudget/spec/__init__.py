"""The budget format as Pydantic models: what a file may say, and the source of the JSON Schema."""
