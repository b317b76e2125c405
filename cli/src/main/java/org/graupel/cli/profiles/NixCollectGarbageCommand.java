package org.graupel.cli.profiles;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.graupel.api.Profile;
import org.graupel.api.UserPaths;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.store.MaintenanceOps;
import org.graupel.store.StoreException;

/** {@code nix-collect-garbage}. */
public final class NixCollectGarbageCommand implements Command {
  private static final Flag DELETE_OLD =
      Flag.of("--delete-old -d", "First delete all but the current generation of each profile");
  private static final Flag OLDER_THAN =
      Flag.of(
          "--delete-older-than DAYS", "First delete the generations not in use since, say, 30d");

  @Override
  public Usage usage() {
    return new Usage(
        "",
        "Deletes the paths that no result link, profile or running program keeps.",
        List.of(
            Usage.Group.of(
                "Flags", DELETE_OLD, OLDER_THAN, MaintenanceOps.MAX_FREED, NixEnvCommand.DRY_RUN),
            CommonFlags.GROUP),
        """
        nix-collect-garbage --delete-older-than 30d
        nix-collect-garbage --max-freed 2G
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    invocation.arguments().exclude(NixEnvCommand.DRY_RUN, MaintenanceOps.MAX_FREED);
    Optional<String> age = invocation.arguments().value(OLDER_THAN);
    age.ifPresent(Generations::daysAgo);
    try (StoreCommandContext command =
        new StoreCommandContext(invocation, invocation.arguments().operands())) {
      command.exactly();
      if (command.has(DELETE_OLD) || age.isPresent()) {
        deleteGenerations(command, age.orElse("old"));
      }
      if (command.has(NixEnvCommand.DRY_RUN)) {
        command.println(
            MaintenanceOps.collector(command)
                    .liveness(MaintenanceOps.options(invocation))
                    .dead()
                    .size()
                + " store paths would be deleted");
      } else {
        MaintenanceOps.collect(command);
      }
    } catch (IOException e) {
      throw StoreException.of("collecting garbage", e);
    }
  }

  private static void deleteGenerations(StoreCommandContext command, String which)
      throws IOException, InterruptedException {
    UserPaths files = CommandContext.userPaths(command.invocation());
    Set<Path> links = new TreeSet<>();
    findLinks(files.profiles(), links);
    if (files.sharedProfiles().isPresent()) {
      findLinks(files.sharedProfiles().get(), links);
    }
    if (Files.isSymbolicLink(files.profileLink())) {
      links.add(files.defaultProfile());
    }
    for (Path link : links) {
      Profile profile = Profile.at(command.store(), link);
      // These directories may also hold profiles of another store, which must be left alone.
      if (profile.generations().stream().anyMatch(Profile.Generation::current)
          && profile.path().filter(command.store()::isValid).isPresent()) {
        command.say("removing old generations of profile " + ByteStrings.of(link));
        Generations.delete(command, profile, List.of(which));
      }
    }
  }

  private static void findLinks(Path folder, Set<Path> links) throws IOException {
    if (Files.isDirectory(folder) && Files.isReadable(folder)) {
      try (DirectoryStream<Path> children = Files.newDirectoryStream(folder)) {
        for (Path child : children) {
          if (!Files.isSymbolicLink(child)) {
            findLinks(child, links);
          } else if (Files.isWritable(folder) && !child.toString().endsWith("-link")) {
            links.add(child);
          }
        }
      }
    }
  }
}
