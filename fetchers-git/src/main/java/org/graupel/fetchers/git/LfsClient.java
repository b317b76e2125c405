package org.graupel.fetchers.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Iterables;
import com.google.common.io.ByteStreams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.fetchers.local.HostCommand;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.fetchers.spi.JsonLeaves;
import org.graupel.http.FileTransfer;
import org.graupel.http.Request;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.FileTrees;
import org.graupel.store.internal.util.JsonWriter;

/**
 * Gets the files of Git LFS from a checkout's own storage, or else through the server's batch API.
 */
record LfsClient(LocalRepository repository, GitUrl origin, FetchContext context) {
  private static final String MEDIA_TYPE = "application/vnd.git-lfs+json";
  private static final int BATCH = 100;
  private static final int MAX_REPLY_BYTES = 16 << 20;
  private static final Pattern SSH =
      Pattern.compile("ssh://((?:\\w[\\w.+-]*@)?\\w[\\w.-]*)(?::([0-9]+))?(/.*)");

  /** A URL, with the headers that let us in. */
  private record Link(String url, Map<String, String> headers) {
    /** Reads the {@code href} and {@code header} below a JSON pointer. */
    static Optional<Link> of(Map<String, String> json, String at) {
      Map<String, String> headers = new HashMap<>();
      json.forEach(
          (pointer, value) -> {
            if (pointer.startsWith(at + "/header/")) {
              headers.put(pointer.substring(pointer.lastIndexOf('/') + 1), value);
            }
          });
      return Optional.ofNullable(json.get(at + "/href")).map(url -> new Link(url, headers));
    }
  }

  /** Takes the file of one pointer, which has been checked against it and is deleted afterwards. */
  @FunctionalInterface
  interface Receiver {
    void accept(LfsPointer pointer, Path file) throws IOException;
  }

  void fetch(Set<LfsPointer> pointers, Receiver receiver) throws IOException, InterruptedException {
    List<LfsPointer> missing = new ArrayList<>();
    for (LfsPointer pointer : pointers) {
      Path stored = repository.lfsObject(pointer.oid());
      if (pointer.describes(stored)) {
        receiver.accept(pointer, stored);
      } else {
        missing.add(pointer);
      }
    }
    if (missing.isEmpty()) {
      return;
    }
    Link server = server();
    Path folder = Files.createTempDirectory("graupel-lfs");
    try {
      for (List<LfsPointer> batch : Iterables.partition(missing, BATCH)) {
        Map<String, String> reply = ask(server, batch, folder.resolve("request"));
        for (LfsPointer pointer : batch) {
          receiver.accept(
              pointer, download(link(reply, pointer), pointer, folder.resolve("object")));
        }
      }
    } finally {
      FileTrees.delete(folder);
    }
  }

  private Link server() throws IOException, InterruptedException {
    String url = origin.url();
    if (origin.local() != null) {
      String own = repository.config().getString("lfs", null, "url");
      String remote = repository.config().getString("remote", "origin", "url");
      if (own != null) {
        return new Link(own, Map.of());
      } else if (remote == null) {
        throw new StoreException(
            "'"
                + origin
                + "' lacks files of Git LFS, and has neither 'lfs.url' nor a remote 'origin'");
      }
      url = origin.resolve(remote, context).url();
    }
    Matcher ssh = SSH.matcher(url);
    return ssh.matches()
        ? authenticate(url, ssh)
        : new Link(url.replaceFirst("(\\.git)?/*$", ".git/info/lfs"), Map.of());
  }

  /** Over SSH the server only tells where its API is, and gives a token for it. */
  private Link authenticate(String url, Matcher ssh) throws IOException, InterruptedException {
    checkAllowed(url);
    List<String> command = new ArrayList<>(List.of("ssh"));
    command.addAll(NixSettings.words(context.environment().getOrDefault("NIX_SSHOPTS", "")));
    if (ssh.group(2) != null) {
      command.addAll(List.of("-p", ssh.group(2)));
    }
    command.addAll(
        List.of(
            "--",
            ssh.group(1),
            "git-lfs-authenticate '" + ssh.group(3).replace("'", "'\\''") + "' download"));
    HostCommand.Result result =
        HostCommand.run(command, Path.of("/"), context.environment(), "")
            .orElseThrow(() -> new IOException("Git LFS over SSH needs the program 'ssh'"));
    if (result.status() != 0) {
      throw new IOException("'git-lfs-authenticate' failed: " + result.errors().strip());
    }
    return Link.of(JsonLeaves.of(result.output(), "the reply of 'git-lfs-authenticate'"), "")
        .orElseThrow(() -> new IOException("'git-lfs-authenticate' names no server"));
  }

  private Map<String, String> ask(Link server, List<LfsPointer> batch, Path body)
      throws IOException, InterruptedException {
    List<Map<String, Object>> objects =
        batch.stream()
            .map(each -> Map.<String, Object>of("oid", each.oid(), "size", each.size()))
            .toList();
    Files.writeString(
        body, JsonWriter.compact(Map.of("operation", "download", "objects", objects)));
    String url = checked(server.url().replaceFirst("/*$", "/objects/batch"));
    Request request =
        new Request(
            "POST",
            url,
            Map.of("Content-Type", MEDIA_TYPE, "Accept", MEDIA_TYPE),
            server.headers(),
            body,
            null,
            context.scope().redirectCheck());
    byte[] reply =
        context
            .fileTransfer()
            .send(request, response -> response.body().readNBytes(MAX_REPLY_BYTES));
    return JsonLeaves.of(
        new String(reply, UTF_8), "the reply of the Git LFS server of '" + origin + "'");
  }

  private Link link(Map<String, String> reply, LfsPointer pointer) {
    String entry =
        reply.entrySet().stream()
            .filter(
                leaf ->
                    leaf.getValue().equals(pointer.oid())
                        && leaf.getKey().matches("/objects/[0-9]+/oid"))
            .map(leaf -> leaf.getKey().replaceFirst("/oid$", ""))
            .findFirst()
            .orElse("/none");
    return Link.of(reply, entry + "/actions/download")
        .orElseThrow(
            () ->
                new StoreException(
                    "the Git LFS server of '%s' does not offer the object %s: %s"
                        .formatted(
                            origin,
                            pointer.oid(),
                            reply.getOrDefault(entry + "/error/message", "it gives no reason"))));
  }

  private Path download(Link link, LfsPointer pointer, Path file) throws InterruptedException {
    long size =
        context
            .fileTransfer()
            .send(
                context.request(checked(link.url())).withSecrets(link.headers()),
                response ->
                    Files.copy(
                        ByteStreams.limit(response.body(), pointer.size() + 1),
                        file,
                        StandardCopyOption.REPLACE_EXISTING));
    if (size != pointer.size() || !pointer.describes(file)) {
      throw new StoreException(
          "the Git LFS server of '%s' sent other contents than those of the object %s"
              .formatted(origin, pointer.oid()));
    }
    return file;
  }

  /**
   * These URLs come from a server or a configuration file, so they get the checks of a redirect.
   */
  private String checked(String url) {
    if (!url.matches("https?://.*")) {
      throw new StoreException(
          "Git LFS for '"
              + origin
              + "' needs an HTTP server, not '"
              + FileTransfer.redact(url)
              + "'");
    }
    checkAllowed(url);
    return url;
  }

  private void checkAllowed(String url) {
    Consumer<String> check = context.scope().redirectCheck();
    if (check != null) {
      check.accept(url);
    }
  }
}
