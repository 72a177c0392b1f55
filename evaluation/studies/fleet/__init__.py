"""The `fleet` study: attrition, and the size of fleet that it calls for."""
