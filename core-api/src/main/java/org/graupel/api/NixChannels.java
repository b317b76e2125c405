package org.graupel.api;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;

/**
 * A user's channels, in the files of {@code nix-channel}: a list of URLs by name, and a profile
 * with their contents as of the last update. Thread-safe, but the list has no lock, as in Nix: of
 * two simultaneous edits, one may be lost.
 */
public final class NixChannels {

  private static final String UNPACK =
      """
      name: channelName: src: derivation {
        inherit channelName name src;
        builder = "builtin:unpack-channel";
        preferLocalBuild = true;
        system = "builtin";
      }
      """;

  /**
   * Written in Nix, since only the evaluator can follow a channel's links into a relocated store.
   */
  private static final String GATHER =
      """
      linksToNix:
      with builtins;
      let
        isFolder = path: pathExists (toString path + "/.");
        isSet = path: pathExists (path + "/default.nix");
        inside = folder: concatMap (name: entry name (folder + "/${name}")) (attrNames (readDir folder));
        entry = name: path:
          let stem = match "(.*)[.]nix" name; in if name == "manifest.nix" then [ ]
            else if !isFolder path then
              (if pathExists path && (stem != null || linksToNix path) then
                [ { name = if stem == null then name else head stem; value = import path; } ]
              else [ ])
            else if isSet path then [ { inherit name; value = import path; } ]
            else inside path;
      in path:
        if isFolder path && !isSet path then listToAttrs (inside path) // { _combineChannels = [ ]; }
        else import path
      """;

  private final UserPaths paths;

  private NixChannels(UserPaths paths) {
    this.paths = paths;
  }

  /** The channels at these places, which need not exist yet. */
  public static NixChannels of(UserPaths paths) {
    return new NixChannels(paths);
  }

  /**
   * The URLs of the subscriptions, sorted by name.
   *
   * @throws StoreException if the list cannot be read
   */
  public Map<String, String> list() {
    return Collections.unmodifiableMap(read());
  }

  /**
   * Subscribes to a channel that is named after the end of its URL, without {@code -stable} or
   * {@code -unstable}.
   *
   * @throws StoreException as {@link #add(String, String)} does
   */
  public void add(String url) {
    add(url, lastPart(url).replaceFirst("-(un)?stable$", ""));
  }

  /**
   * Subscribes to a tarball, or to a directory with a {@code nixexprs.tar.xz}. Nothing is
   * downloaded until the next update.
   *
   * @throws StoreException if the URL or the name is malformed, or the list cannot be written
   */
  public void add(String url, String name) {
    if (!url.matches("(file|https?)://\\S+")) {
      throw new StoreException("invalid channel URL '" + url + "'");
    } else if (!name.matches("\\w[\\w.-]*")) {
      throw new StoreException("invalid channel identifier '" + name + "'");
    }
    Map<String, String> channels = read();
    channels.put(name, url);
    write(channels);
  }

  /**
   * Unsubscribes, if there is such a channel. Its contents stay in the profile until the next
   * update.
   *
   * @throws StoreException if the list cannot be written
   */
  public void remove(String name) {
    Map<String, String> channels = read();
    channels.remove(name);
    write(channels);
  }

  /** The profile that has a generation for each update, to list them or to roll back. */
  public Profile profile(Store store) {
    return Profile.at(store, profileLink());
  }

  /**
   * {@linkplain #download Downloads} the named channels, or all if none is named, and {@linkplain
   * #install installs} them.
   *
   * @throws NixException if a download fails or is not granted
   * @throws StoreException if a name is unknown, a tarball cannot be unpacked, or a file cannot be
   *     written
   * @throws InterruptedException if the thread is interrupted, which leaves the profile unchanged
   */
  public void update(Evaluation evaluation, List<String> names) throws InterruptedException {
    install(evaluation, download(evaluation, names));
  }

  /**
   * The first half of an update. It returns the packages of the next generation: a derivation that
   * unpacks each download, and the other channels as they are installed. The evaluation needs a
   * grant for the URLs, and reuses a download for {@code tarball-ttl} seconds.
   *
   * @throws NixException if a download fails or is not granted
   * @throws StoreException if a name is unknown, or the list or profile cannot be read
   */
  public List<NixPackage> download(Evaluation evaluation, List<String> names) {
    Map<String, String> channels = read();
    for (String name : names) {
      if (!channels.containsKey(name)) {
        throw new StoreException(
            "there is no channel '" + name + "'" + Typos.hint(name, channels.keySet()));
      }
    }
    Store store = evaluation.engine().store();
    List<NixPackage> installed = profile(store).packages(evaluation);
    List<NixPackage> next = new ArrayList<>();
    channels.forEach(
        (name, url) -> {
          if (names.isEmpty() || names.contains(name)) {
            next.add(unpacking(evaluation, name, url));
          } else {
            installed.stream()
                .filter(
                    old ->
                        Files.exists(
                            store.realPath(old.outputPath()).resolve(name), NOFOLLOW_LINKS))
                .forEach(next::add);
          }
        });
    return List.copyOf(next);
  }

  /**
   * The second half of an update. It makes a generation of what {@link #download} returned, and
   * links the profile into {@link UserPaths#expressions}.
   *
   * @throws StoreException if a tarball cannot be unpacked, or a file cannot be written
   * @throws InterruptedException if the thread is interrupted, which leaves the profile unchanged
   */
  public void install(Evaluation evaluation, List<NixPackage> downloaded)
      throws InterruptedException {
    profile(evaluation.engine().store()).update(evaluation, _ -> downloaded);
    UserPaths.link(paths.expressions().resolve("channels"), profileLink());
  }

  /**
   * Loads a package set from a path value, as {@code nix-env} does. A directory without a {@code
   * default.nix}, such as {@link UserPaths#expressions}, gives an attribute for each channel and
   * Nix file in it. The evaluation needs a grant to read the path.
   *
   * @throws NixException if the path cannot be read, or its file does not evaluate
   */
  public static Value packageSet(Value path) {
    JavaFunction linksToNix =
        arguments -> arguments.getFirst().withReadablePaths().asPath().toString().endsWith(".nix");
    return path.evaluation().expression(GATHER).call(linksToNix, path);
  }

  private Path profileLink() {
    return paths.profiles().resolve("channels");
  }

  private static NixPackage unpacking(Evaluation evaluation, String name, String url) {
    Matcher version = Pattern.compile("-[0-9].*").matcher(lastPart(url));
    Value tarball = tarball(evaluation.expression("builtins.fetchurl"), url);
    return evaluation
        .expression(UNPACK)
        .call(name + (version.find() ? version.group() : ""), name, tarball)
        .asPackage()
        .orElseThrow();
  }

  private static Value tarball(Value fetch, String url) {
    if (url.matches(".*\\.tar\\.(gz|bz2|xz|zst)")) {
      return fetch.call(url);
    }
    try {
      return fetch.call(url + "/nixexprs.tar.xz");
    } catch (NixException.Store first) {
      // An old channel has only this one.
      try {
        return fetch.call(url + "/nixexprs.tar.bz2");
      } catch (NixException.Store _) {
        throw first;
      }
    }
  }

  private Map<String, String> read() {
    Path file = paths.channelList();
    Map<String, String> channels = new TreeMap<>();
    try {
      String text = Files.exists(file) ? Bytes.unsafeWrap(Files.readAllBytes(file)).toText() : "";
      for (String line : ProcessPaths.split(text, "\n")) {
        List<String> words = NixSettings.words(line);
        if (!words.isEmpty() && !words.getFirst().startsWith("#")) {
          String url = words.getFirst().replaceFirst("/+$", "");
          channels.put(words.size() > 1 ? words.get(1) : lastPart(url), url);
        }
      }
    } catch (IOException e) {
      throw StoreException.of("reading '" + file + "'", e);
    }
    return channels;
  }

  private void write(Map<String, String> channels) {
    Path file = paths.channelList();
    StringBuilder text = new StringBuilder();
    channels.forEach((name, url) -> text.append(url).append(' ').append(name).append('\n'));
    try {
      UserPaths.makeParent(file);
      Files.write(file, Bytes.utf8(text.toString()).unsafeArray());
    } catch (IOException e) {
      throw StoreException.of("writing '" + file + "'", e);
    }
  }

  private static String lastPart(String url) {
    List<String> parts = ProcessPaths.split(url, "/");
    return parts.isEmpty() ? "" : parts.getLast();
  }
}
