package org.graupel.cli.command;

import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;

/** The flags that every command takes. */
public final class CommonFlags {
  public static final Flag HELP = Flag.of("--help", "Show this help");
  public static final Flag VERSION = Flag.of("--version", "Show the version");
  public static final Flag LOG_FORMAT =
      Flag.of("--log-format FORMAT", "raw, raw-with-logs, bar, bar-with-logs or internal-json");

  public static final Flag OFFLINE =
      Flag.of("--offline --no-net", "Ask no cache, and take earlier downloads as current");
  public static final Flag REFRESH = Flag.of("--refresh", "Take no earlier download as current");

  private static final Flag VERBOSE = Flag.of("--verbose -v", "Say more");
  private static final Flag QUIET = Flag.of("--quiet", "Say less");
  public static final Flag DEBUG =
      Flag.of("--debug", "Say everything, and where an internal error arose");
  private static final int DEBUG_LEVELS = 3;

  public static final Usage.Group GROUP =
      Usage.Group.of(
          "Common flags",
          Flag.setting("--store URI", "Use this store: a folder, dummy:// or another URI"),
          Flag.setting("--option NAME VALUE", "Override a setting of nix.conf"),
          Flag.setting("--max-jobs -j N", "Run up to N builds at once, or 'auto'"),
          Flag.setting("--keep-going -k", "After a failed build, build what can still be built"),
          Flag.setting("--keep-failed -K", "Keep the folder of a failed build"),
          Flag.setting("--show-trace", "Show the whole trace of an evaluation error"),
          OFFLINE,
          REFRESH,
          LOG_FORMAT,
          VERBOSE,
          QUIET,
          DEBUG,
          HELP,
          VERSION);

  private CommonFlags() {}

  /** How many levels of messages to show beyond the usual. */
  public static int verbosity(Arguments arguments) {
    return arguments.count(VERBOSE)
        - arguments.count(QUIET)
        + (arguments.has(DEBUG) ? DEBUG_LEVELS : 0);
  }
}
