"""From volumes of work to the staff that they need, and back to the service that a plan gives."""
