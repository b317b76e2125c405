package org.graupel.cli.settings;

/** A value for a setting, as a file or a flag gives it. Neither part has been checked. */
public record SettingEntry(String name, String value) {}
