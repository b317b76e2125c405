package org.graupel.cli.context;

import java.util.List;
import org.graupel.api.Profile;
import org.graupel.cli.args.Flag;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.process.CommandException;
import org.graupel.store.Store;
import org.graupel.store.StorePath;

/** The flag with which a command makes its result a new generation of a profile. */
public final class ProfileFlag {
  public static final Flag PROFILE =
      Flag.of("--profile LINK", "Make the result a new generation of this profile");

  private ProfileFlag() {}

  /** Does nothing unless the flag was given. */
  public static void set(Invocation invocation, Store store, List<StorePath> results)
      throws InterruptedException {
    String link = invocation.arguments().value(PROFILE).orElse(null);
    if (link == null) {
      return;
    } else if (results.size() != 1) {
      throw new CommandException(
          "'--profile' needs a single store path, and there are " + results.size());
    }
    Profile.at(store, invocation.process().path(link)).set(results.getFirst());
  }
}
