package org.graupel.cli.profiles;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.graupel.api.Evaluation;
import org.graupel.api.NixChannels;
import org.graupel.api.NixPackage;
import org.graupel.api.Profile;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.store.DerivedPath;

/** {@code nix-channel}: the flags and messages for {@link NixChannels}. */
public final class NixChannelCommand implements Command {

  private final List<LegacyOperation> operations =
      List.of(
          LegacyOperation.of("--add", "Subscribe to a channel: URL [NAME]", NixChannelCommand::add),
          LegacyOperation.of(
              "--remove", "Unsubscribe from the channel NAME", NixChannelCommand::remove),
          LegacyOperation.of("--list", "List the subscriptions", NixChannelCommand::list),
          LegacyOperation.of(
              "--update", "Download all channels, or the named ones", NixChannelCommand::update),
          LegacyOperation.of(
              "--list-generations",
              "List the updates",
              command -> Generations.list(command, profile(command))),
          LegacyOperation.of(
              "--rollback",
              "Undo the last update, or go to a generation",
              NixChannelCommand::rollBack));

  @Override
  public Usage usage() {
    return new Usage(
        "OPERATION [ARGUMENT...]",
        """
        Keeps package sets up to date. After an update, a channel NAME is <NAME> in Nix code, and
        the attribute NAME for nix-env. Its URL is a tarball, or a folder with a nixexprs.tar.xz.
        """,
        LegacyOperation.groups(operations, CommonFlags.GROUP),
        """
        nix-channel --add https://example.org/channels/stable nixpkgs
        nix-channel --update
        """);
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    LegacyOperation.choose(operations, invocation.arguments())
        .run(invocation.with("tarball-ttl", "0"), invocation.arguments().operands());
  }

  private static void add(StoreCommandContext command) {
    String url = command.take("URL [NAME]");
    if (command.operands().isEmpty()) {
      channels(command).add(url);
    } else {
      channels(command).add(url, command.exactly("NAME").getFirst());
    }
  }

  private static void remove(StoreCommandContext command) throws InterruptedException {
    channels(command).remove(command.exactly("NAME").getFirst());
    new NixEnvInstall(command, profile(command)).uninstall();
  }

  private static void list(StoreCommandContext command) throws IOException {
    command.exactly();
    for (Map.Entry<String, String> channel : channels(command).list().entrySet()) {
      command.println(channel.getKey() + " " + channel.getValue());
    }
  }

  private static void rollBack(StoreCommandContext command) throws InterruptedException {
    if (command.operands().isEmpty()) {
      Generations.rollBack(command, profile(command));
    } else {
      Generations.switchTo(
          command, profile(command), Generations.number(command.exactly("NUMBER").getFirst()));
    }
  }

  private static void update(StoreCommandContext command) throws InterruptedException {
    NixChannels channels = channels(command);
    Evaluation evaluation = command.context().evaluation();
    List<NixPackage> next = channels.download(evaluation, command.operands());
    // Building the downloads first lets their builds be shown, and the profile's own be quiet.
    command
        .context()
        .buildRunner()
        .realise(
            next.stream()
                .filter(each -> each.value().find("drvPath").isPresent())
                .<DerivedPath>map(NixPackage::request)
                .toList());
    command.say("unpacking " + next.size() + " channels...");
    command
        .invocation()
        .terminal()
        .setVerbosity(CommonFlags.verbosity(command.invocation().arguments()) - 1);
    channels.install(evaluation, next);
  }

  private static NixChannels channels(StoreCommandContext command) {
    return NixChannels.of(CommandContext.userPaths(command.invocation()));
  }

  private static Profile profile(StoreCommandContext command) {
    return channels(command).profile(command.store());
  }
}
