"""The whole product: notebooks, pages, manual and installs. `make quick` leaves these out."""
