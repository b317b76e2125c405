package org.graupel.fetchers.download;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.graupel.fetchers.scheme.RefNames;
import org.graupel.fetchers.scheme.Url;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.fetchers.spi.InputFetcher;
import org.graupel.fetchers.spi.JsonLeaves;
import org.graupel.http.FileTransfer;
import org.graupel.http.HttpUrl;
import org.graupel.http.Request;
import org.graupel.store.Fetcher;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.jspecify.annotations.Nullable;

/**
 * The types {@code github}, {@code gitlab} and {@code sourcehut}: a commit's archive, by the
 * forge's API.
 */
public final class ForgeFetcher implements InputFetcher {
  private static final String GITHUB = "github.com";
  private static final Map<String, String> HOSTS =
      Map.of("github", GITHUB, "gitlab", "gitlab.com", "sourcehut", "git.sr.ht");

  @Override
  public Fetcher.Fetched fetch(Input input, FetchContext context) throws InterruptedException {
    Project project = new Project(input, context);
    String rev = RefNames.of(input);
    rev = rev != null ? rev : project.resolve(input.text("ref").orElse("HEAD"));
    Downloader.Result archive =
        project.downloader.tarball(project.request(project.archive(rev)), "source", true);
    return new Fetcher.Fetched(
        archive.path(),
        input
            .with("ref", null)
            .with("rev", rev)
            .with("lastModified", archive.entry().number("lastModified")));
  }

  /** The URL by which Git clones a project. */
  public static String repositoryUrl(Input input) {
    return "https://%s/%s/%s%s"
        .formatted(
            input.text("host").orElse(HOSTS.get(input.type())),
            input.required("owner").replace("%2F", "/"),
            input.required("repo"),
            input.type().equals("sourcehut") ? "" : ".git");
  }

  private static final class Project {
    final Downloader downloader;
    final String type;
    final String host;
    final String name;
    final Map<String, String> secrets;
    final @Nullable Consumer<String> redirectCheck;

    Project(Input input, FetchContext context) {
      downloader = new Downloader(context);
      redirectCheck = context.scope().redirectCheck();
      type = input.type();
      host = input.text("host").orElse(requireNonNull(HOSTS.get(type)));
      // GitLab's subgroups come with their slashes escaped already.
      name =
          Url.encode(input.required("owner"), "%")
              + (type.equals("gitlab") ? "%2F" : "/")
              + Url.encode(input.required("repo"), "%");
      secrets =
          header(
              token(
                  context.settings(),
                  host + "/" + input.required("owner") + "/" + input.required("repo")),
              context.listener());
    }

    /**
     * The token of the longest {@code access-tokens} entry that matches the host, the owner or the
     * project.
     */
    private static String token(NixSettings settings, String place) {
      return settings.words("access-tokens", "").stream()
          .map(entry -> entry.split("=", 2))
          .filter(entry -> entry.length == 2 && (place + "/").startsWith(entry[0] + "/"))
          .max(Comparator.comparingInt(entry -> entry[0].length()))
          .map(entry -> entry[1])
          .orElse("");
    }

    private Map<String, String> header(String token, FileTransfer.Listener listener) {
      if (token.isEmpty()) {
        return Map.of();
      } else if (!type.equals("gitlab")) {
        return Map.of("Authorization", (type.equals("github") ? "token " : "Bearer ") + token);
      }
      String[] parts = token.split(":", 2);
      if (parts.length < 2) {
        // Nix would send such a token as a header name. Public projects work without one.
        listener.warn(
            "ignoring the access token for '"
                + host
                + "': it must start with 'OAuth2:', 'PAT:' or the name of a header and ':'");
        return Map.of();
      }
      return switch (parts[0]) {
        case "OAuth2" -> Map.of("Authorization", "Bearer " + parts[1]);
        case "PAT" -> Map.of("Private-token", parts[1]);
        default -> Map.of(parts[0], parts[1]);
      };
    }

    Request request(String url) {
      Consumer<String> check = redirectCheck;
      Request request = Request.get(url).withSecrets(secrets);
      return check == null
          ? request
          : request.withRedirectCheck(
              target -> {
                if (!isOwn(target)) {
                  check.accept(target);
                }
              });
    }

    /** A forge serves archives and renamed projects by redirects, to its host or a subdomain. */
    private boolean isOwn(String url) {
      HttpUrl own = HttpUrl.parse("https://" + host).orElse(null);
      HttpUrl target = HttpUrl.parse(url).orElse(null);
      return own != null
          && target != null
          && (target.origin().equals(own.origin())
              || (target.scheme().equals("https")
                  && target.origin().endsWith("." + own.origin().substring("https://".length()))));
    }

    private String api() {
      return switch (type) {
        case "github" ->
            (host.equals(GITHUB) ? "https://api." + host : "https://" + host + "/api/v3")
                + "/repos/"
                + name;
        case "gitlab" -> "https://" + host + "/api/v4/projects/" + name + "/repository";
        default -> "https://" + host + "/" + name;
      };
    }

    String archive(String rev) {
      if (type.equals("gitlab")) {
        return api() + "/archive.tar.gz?sha=" + rev;
      }
      // GitHub rate-limits anonymous API calls, but not archive downloads from its web pages.
      boolean byApi = type.equals("github") && !(host.equals(GITHUB) && secrets.isEmpty());
      return byApi
          ? api() + "/tarball/" + rev
          : "https://" + host + "/" + name + "/archive/" + rev + ".tar.gz";
    }

    String resolve(String ref) throws InterruptedException {
      String rev =
          switch (type) {
            case "github" -> member(get("/commits/" + Url.encode(ref, "/")), "/sha");
            case "gitlab" -> member(get("/commits?ref_name=" + Url.encode(ref, "/")), "/0/id");
            default ->
                listed(
                    ref.equals("HEAD")
                        ? List.of(get("/HEAD").replaceFirst("^ref:", "").strip())
                        : List.of("refs/heads/" + ref, "refs/tags/" + ref));
          };
      if (!RefNames.isHash(rev)) {
        throw new StoreException(
            "'" + host + "' knows no commit for '" + ref + "' of '" + name + "'");
      }
      return rev.toLowerCase(Locale.ROOT);
    }

    private String listed(List<String> refs) throws InterruptedException {
      return get("/info/refs")
          .lines()
          .map(line -> line.split("\t", 2))
          .filter(line -> line.length == 2 && refs.contains(line[1]))
          .map(line -> line[0])
          .findFirst()
          .orElse("");
    }

    private String get(String path) throws InterruptedException {
      return downloader.text(request(api() + path));
    }

    private String member(String json, String pointer) {
      return JsonLeaves.of(json, "the reply of '" + host + "' about '" + name + "'")
          .getOrDefault(pointer, "");
    }
  }
}
