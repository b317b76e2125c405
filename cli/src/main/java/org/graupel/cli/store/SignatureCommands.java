package org.graupel.cli.store;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.graupel.cli.args.Flag;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.ExitException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.context.StorePathArgs;
import org.graupel.cli.process.Terminal;
import org.graupel.store.PathVerifier;
import org.graupel.store.SigningKey;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;

/** The {@code graupel store} commands that make, copy and check signatures. */
public final class SignatureCommands {
  private static final Flag KEY_FILE =
      Flag.of("--key-file -k FILE", "Sign with the secret key in this file");
  private static final Flag SUBSTITUTER =
      Flag.of("--substituter -s URI", "Take signatures from this store; may be repeated");
  private static final Flag NO_CONTENTS = Flag.of("--no-contents", "Do not hash the files");
  private static final Flag NO_TRUST = Flag.of("--no-trust", "Do not check signatures");
  private static final Flag SIGS_NEEDED =
      Flag.of("--sigs-needed -n N", "Require N trusted keys, even of a path that was built here");

  // The bits of the exit status of verify.
  private static final int MODIFIED = 1;
  private static final int UNTRUSTED = 2;
  private static final int UNREADABLE = 4;

  private SignatureCommands() {}

  public static Command sign() {
    return StorePathArgs.command(
        "Signs paths of a store.",
        "graupel store sign --key-file cache.key --recursive ./result",
        (command, paths) -> {
          Invocation invocation = command.invocation();
          SigningKey key =
              SigningKey.read(invocation.process().path(invocation.arguments().required(KEY_FILE)));
          for (StorePath path : paths) {
            addSignatures(
                command,
                path,
                key.sign(command.store().directory(), command.info(path)).signatures());
          }
        },
        KEY_FILE);
  }

  public static Command copySigs() {
    return StorePathArgs.command(
        "Adds the signatures that other stores have for the same contents.",
        "graupel store copy-sigs --substituter file:///srv/cache --recursive ./result",
        (command, paths) -> {
          command.invocation().arguments().required(SUBSTITUTER);
          int count =
              withVerifier(
                  command,
                  verifier ->
                      paths.stream()
                          .mapToInt(
                              path -> {
                                Set<String> fresh =
                                    Sets.difference(
                                        verifier.cachedSignatures(path),
                                        command.info(path).signatures());
                                addSignatures(command, path, fresh);
                                return fresh.size();
                              })
                          .sum());
          command.say("imported " + count + " signatures");
        },
        SUBSTITUTER);
  }

  private static void addSignatures(
      StoreCommandContext command, StorePath path, Set<String> signatures) {
    Stores.addSignatures(command.store(), path, signatures);
  }

  public static Command verify() {
    return StorePathArgs.command(
        """
        Checks that paths still have their hashes, and that each is content-addressed, built here
        or signed by a trusted key. The exit status adds up 1 for a modified path, 2 for an
        untrusted one and 4 for one that could not be checked.
        """,
        "graupel store verify --recursive --sigs-needed 1 ./result",
        (command, paths) -> {
          int status =
              withVerifier(
                  command,
                  verifier ->
                      paths.stream()
                          .mapToInt(path -> check(command, verifier, path))
                          .reduce(0, (one, other) -> one | other));
          if (status != 0) {
            throw new ExitException(status);
          }
        },
        NO_CONTENTS,
        NO_TRUST,
        SIGS_NEEDED,
        SUBSTITUTER);
  }

  private static int check(StoreCommandContext command, PathVerifier verifier, StorePath path) {
    Terminal terminal = command.invocation().terminal();
    int needed = command.invocation().arguments().number(SIGS_NEEDED).orElse(0);
    int status = 0;
    try {
      command.info(path);
      Optional<String> change =
          command.has(NO_CONTENTS)
              ? Optional.empty()
              : MaintenanceOps.modification(command, verifier, path);
      if (change.isPresent()) {
        terminal.log(Terminal.Level.ERROR, change.get());
        status |= MODIFIED;
      }
      if (!command.has(NO_TRUST) && !verifier.isTrusted(path, needed)) {
        terminal.log(Terminal.Level.ERROR, "path '" + command.print(path) + "' is untrusted");
        status |= UNTRUSTED;
      }
    } catch (StoreException e) {
      terminal.error(String.valueOf(e.getMessage()));
      status |= UNREADABLE;
    }
    return status;
  }

  private static int withVerifier(StoreCommandContext command, ToIntFunction<PathVerifier> work) {
    Invocation invocation = command.invocation();
    List<Store> caches = new ArrayList<>();
    try {
      invocation
          .arguments()
          .values(SUBSTITUTER)
          .forEach(uri -> caches.add(CopyCommand.open(invocation, uri)));
      return work.applyAsInt(
          new PathVerifier(command.store(), CommandContext.storeContext(invocation, true), caches));
    } finally {
      caches.forEach(Store::close);
    }
  }
}
