package org.graupel.cli.context;

import java.util.List;
import org.graupel.api.Flake;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Invocation;

/** The flags that say how a flake is locked. */
public final class FlakeFlags {
  public static final Flag INPUTS_FROM =
      Flag.of("--inputs-from FLAKE", "Resolve the names of FLAKE's inputs to those inputs");
  public static final Flag NO_REGISTRIES = Flag.of("--no-registries", "");

  private static final Flag OVERRIDE =
      Flag.of("--override-input INPUT FLAKE", "Take FLAKE for an input such as a/b");
  private static final Flag UPDATE = Flag.of("--update-input INPUT", "Lock an input anew");
  private static final Flag RECREATE = Flag.of("--recreate-lock-file", "Lock all inputs anew");
  private static final Flag NO_UPDATE =
      Flag.of("--no-update-lock-file", "Fail if the lock file needs changes");
  private static final Flag NO_WRITE =
      Flag.of("--no-write-lock-file", "Keep changes to the lock file in memory");
  private static final Flag COMMIT = Flag.of("--commit-lock-file", "Commit a changed lock file");
  private static final Flag REFERENCE =
      Flag.of("--reference-lock-file FILE", "Read FILE in place of flake.lock");
  private static final Flag OUTPUT =
      Flag.of("--output-lock-file FILE", "Write FILE in place of flake.lock");

  static final Usage.Group GROUP =
      Usage.Group.of(
          "Flakes",
          OVERRIDE,
          UPDATE,
          RECREATE,
          NO_UPDATE,
          NO_WRITE,
          COMMIT,
          REFERENCE,
          OUTPUT,
          INPUTS_FROM,
          NO_REGISTRIES);

  private FlakeFlags() {}

  /**
   * The locking for a command that only uses a flake. An {@code --override-input} is then not
   * saved.
   */
  public static Flake.Locking forUse(Invocation invocation) {
    Arguments arguments = invocation.arguments();
    return arguments.has(NO_WRITE) || arguments.has(OVERRIDE)
        ? withFlags(invocation, Flake.Changes.KEEP_IN_MEMORY)
        : forWriting(invocation, Flake.Changes.WRITE_IF_LOCKED);
  }

  public static Flake.Locking forWriting(Invocation invocation, Flake.Changes usual) {
    Arguments arguments = invocation.arguments();
    arguments.exclude(COMMIT, OUTPUT);
    if (arguments.has(NO_WRITE)) {
      throw new UsageException("'" + NO_WRITE.name() + "' would leave this command nothing to do");
    }
    return withFlags(
        invocation,
        arguments.has(NO_UPDATE)
            ? Flake.Changes.REFUSE
            : arguments.has(COMMIT) ? Flake.Changes.COMMIT : usual);
  }

  private static Flake.Locking withFlags(Invocation invocation, Flake.Changes changes) {
    Flake.Locking locking = Flake.Locking.of(changes);
    for (Arguments.Given given : invocation.arguments().flags()) {
      List<String> words = given.values();
      if (given.is(OVERRIDE)) {
        locking = locking.override(words.getFirst(), words.getLast());
      } else if (given.is(UPDATE)) {
        locking = locking.update(words.getFirst());
      } else if (given.is(RECREATE)) {
        locking = locking.updateAll();
      } else if (given.is(REFERENCE)) {
        locking = locking.readFrom(invocation.process().path(words.getFirst()));
      } else if (given.is(OUTPUT)) {
        locking = locking.writeTo(invocation.process().path(words.getFirst()));
      }
    }
    return locking;
  }
}
