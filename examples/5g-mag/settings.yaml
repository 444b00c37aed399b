# The settings of a lab for 5G-MAG's middleware: bmsc serve --config examples/5g-mag/settings.yaml
default-profile: 5g-mag
