package org.graupel.cli.store;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.graupel.api.Graupel;
import org.graupel.cli.command.Command;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;
import org.graupel.store.BuildStore;
import org.graupel.store.QueryStore;
import org.graupel.store.Store;
import org.graupel.store.Stores;

/** The {@code graupel store} commands that print one fact. */
public final class LookupCommands {
  private LookupCommands() {}

  public static Command info() {
    return StoreCommandContext.command(
        "",
        "Tests whether the store answers, and shows its version of Nix and whether it trusts you.",
        "graupel store info --store ssh-ng://builder",
        LookupCommands::describe,
        JsonOutput.JSON,
        JsonOutput.PRETTY,
        JsonOutput.NO_PRETTY);
  }

  private static void describe(StoreCommandContext command) {
    command.exactly();
    Store store = command.store();
    Optional<Stores.Peer> peer = Stores.ping(store);
    // A store that this process writes itself has nobody to distrust it.
    if (peer.isEmpty() && store.capability(BuildStore.class).isPresent()) {
      peer = Optional.of(new Stores.Peer(Graupel.nixVersion(), true));
    }
    Map<String, Object> facts = new LinkedHashMap<>();
    String named = command.invocation().settings().text("store", "");
    facts.put("url", named.isEmpty() || named.equals("auto") ? store.uri() : named);
    peer.filter(known -> !known.version().isEmpty())
        .ifPresent(
            known -> {
              facts.put("version", known.version());
              facts.put("trusted", known.trustsUs());
            });
    if (command.has(JsonOutput.JSON)) {
      JsonOutput.printData(command.invocation(), facts);
      return;
    }
    facts.forEach(
        (name, value) ->
            command
                .invocation()
                .terminal()
                .log(
                    Terminal.Level.NOTICE,
                    switch (name) {
                      case "url" -> "Store URL: " + value;
                      case "version" -> "Version: " + value;
                      default -> "Trusted: " + (value.equals(true) ? 1 : 0);
                    }));
  }

  public static Command pathFromHashPart() {
    return StoreCommandContext.command(
        "HASH",
        "Prints the valid path whose name starts with a hash.",
        "graupel store path-from-hash-part 0i2jd68mp5g6h2sa5k9c85rb80sn8hi9",
        command -> {
          String hash = command.exactly("HASH").getFirst();
          command.println(
              command
                  .require(QueryStore.class, "be searched")
                  .pathFromHashPart(hash)
                  .orElseThrow(
                      () ->
                          new CommandException("no store path has the hash part '" + hash + "'")));
        });
  }
}
