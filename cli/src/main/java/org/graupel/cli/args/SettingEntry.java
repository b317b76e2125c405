package org.graupel.cli.args;

/** A value for a setting, as a flag gives it. Neither part has been checked. */
public record SettingEntry(String name, String value) {}
