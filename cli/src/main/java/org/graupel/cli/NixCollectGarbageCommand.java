package org.graupel.cli;

import java.io.IOException;
import java.util.List;
import org.graupel.cli.flags.Flag;
import org.graupel.cli.flags.Usage;
import org.graupel.store.StoreException;

/** {@code nix-collect-garbage}. */
final class NixCollectGarbageCommand implements Command {
  private static final Flag DRY_RUN = Flag.of("--dry-run", "Only count what would be deleted");

  @Override
  public Usage usage() {
    return new Usage(
        "",
        "Deletes the paths that no result link, profile or running program keeps.",
        List.of(
            Usage.Group.of(
                "Flags",
                StoreUpkeep.MAX_FREED,
                DRY_RUN,
                Flag.unsupported("--delete-old -d --delete-older-than")),
            CommonFlags.GROUP),
        """
        nix-collect-garbage
        nix-collect-garbage --max-freed 2G
        """);
  }

  @Override
  public void run(Invocation invocation) {
    invocation.arguments().exclude(DRY_RUN, StoreUpkeep.MAX_FREED);
    try (StoreCall call = new StoreCall(invocation, invocation.arguments().operands())) {
      call.exactly();
      if (call.has(DRY_RUN)) {
        call.println(
            StoreUpkeep.collector(call).liveness(StoreUpkeep.options(invocation)).dead().size()
                + " store paths would be deleted");
      } else {
        StoreUpkeep.collect(call);
      }
    } catch (IOException e) {
      throw StoreException.of("collecting garbage", e);
    }
  }
}
