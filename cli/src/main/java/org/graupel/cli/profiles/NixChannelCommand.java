package org.graupel.cli.profiles;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.api.Evaluation;
import org.graupel.api.NixPackage;
import org.graupel.api.Profile;
import org.graupel.api.Value;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Suggestions;
import org.graupel.store.DerivedPath;

/** {@code nix-channel}: a list of URLs, and a profile of what they held. */
public final class NixChannelCommand implements Command {
  private static final String UNPACK =
      """
      name: channelName: src: derivation {
        inherit channelName name src;
        builder = "builtin:unpack-channel";
        preferLocalBuild = true;
        system = "builtin";
      }
      """;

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

  private static void add(StoreCommandContext command) throws IOException {
    String url = command.take("URL [NAME]");
    String name =
        command.operands().isEmpty()
            ? lastPart(url).replaceFirst("-(un)?stable$", "")
            : command.exactly("NAME").getFirst();
    if (!url.matches("(file|https?)://\\S+")) {
      throw new CommandException("invalid channel URL '" + url + "'");
    } else if (!name.matches("\\w[\\w.-]*")) {
      throw new CommandException("invalid channel identifier '" + name + "'");
    }
    Map<String, String> channels = read(command);
    channels.put(name, url);
    write(command, channels);
  }

  private static void remove(StoreCommandContext command) throws IOException, InterruptedException {
    Map<String, String> channels = read(command);
    channels.remove(command.exactly("NAME").getFirst());
    write(command, channels);
    new NixEnvInstall(command, profile(command)).uninstall();
  }

  private static void list(StoreCommandContext command) throws IOException {
    command.exactly();
    for (Map.Entry<String, String> channel : read(command).entrySet()) {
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

  private static void update(StoreCommandContext command) throws IOException, InterruptedException {
    Map<String, String> channels = read(command);
    for (String name : command.operands()) {
      if (!channels.containsKey(name)) {
        throw new CommandException(
            "there is no channel '"
                + name
                + "'"
                + Suggestions.hint(name, List.copyOf(channels.keySet())));
      }
    }
    Evaluation evaluation = command.context().evaluation();
    Profile profile = profile(command);
    List<NixPackage> installed = profile.packages(evaluation);
    List<NixPackage> next = new ArrayList<>();
    channels.forEach(
        (name, url) -> {
          if (command.operands().isEmpty() || command.operands().contains(name)) {
            next.add(download(evaluation, name, url));
          } else {
            installed.stream()
                .filter(
                    old ->
                        Files.exists(
                            command.store().realPath(old.outputPath()).resolve(name),
                            NOFOLLOW_LINKS))
                .forEach(next::add);
          }
        });
    command
        .context()
        .buildRunner()
        .realise(
            next.stream()
                .filter(each -> !installed.contains(each))
                .<DerivedPath>map(NixPackage::request)
                .toList());
    command.say("unpacking " + next.size() + " channels...");
    command
        .invocation()
        .terminal()
        .setVerbosity(CommonFlags.verbosity(command.invocation().arguments()) - 1);
    profile.update(evaluation, _ -> next);
    ProfilePaths files = new ProfilePaths(command.invocation());
    ProfilePaths.link(files.expressions().resolve("channels"), files.channels());
  }

  private static NixPackage download(Evaluation evaluation, String name, String url) {
    Matcher version = Pattern.compile("-[0-9].*").matcher(lastPart(url));
    Value tarball =
        evaluation
            .expression("builtins.fetchurl")
            .call(url.matches(".*\\.tar\\.(gz|bz2|xz|zst)") ? url : url + "/nixexprs.tar.xz");
    return evaluation
        .expression(UNPACK)
        .call(name + (version.find() ? version.group() : ""), name, tarball)
        .asPackage()
        .orElseThrow();
  }

  private static Profile profile(StoreCommandContext command) {
    return Profile.at(command.store(), new ProfilePaths(command.invocation()).channels());
  }

  /** The URLs by name. */
  private static Map<String, String> read(StoreCommandContext command) throws IOException {
    Path file = new ProfilePaths(command.invocation()).channelList();
    Map<String, String> channels = new TreeMap<>();
    if (Files.exists(file)) {
      for (String line : ByteStrings.split(ByteStrings.decode(Files.readAllBytes(file)), "\n")) {
        List<String> words = ByteStrings.words(line);
        if (!words.isEmpty() && !words.getFirst().startsWith("#")) {
          String url = words.getFirst().replaceFirst("/+$", "");
          channels.put(words.size() > 1 ? words.get(1) : lastPart(url), url);
        }
      }
    }
    return channels;
  }

  private static void write(StoreCommandContext command, Map<String, String> channels)
      throws IOException {
    Path file = new ProfilePaths(command.invocation()).channelList();
    StringBuilder text = new StringBuilder();
    channels.forEach((name, url) -> text.append(url).append(' ').append(name).append('\n'));
    ProfilePaths.makeParent(file);
    Files.write(file, ByteStrings.encode(text.toString()));
  }

  private static String lastPart(String url) {
    List<String> parts = ByteStrings.split(url, "/");
    return parts.isEmpty() ? "" : parts.getLast();
  }
}
