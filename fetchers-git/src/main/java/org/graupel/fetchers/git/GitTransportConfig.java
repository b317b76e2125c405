package org.graupel.fetchers.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Proxy;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.eclipse.jgit.errors.TransportException;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.transport.CredentialsProvider;
import org.eclipse.jgit.transport.RemoteSession;
import org.eclipse.jgit.transport.SshSessionFactory;
import org.eclipse.jgit.transport.SshTransport;
import org.eclipse.jgit.transport.Transport;
import org.eclipse.jgit.transport.TransportHttp;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.transport.UrlConfig;
import org.eclipse.jgit.transport.http.HttpConnection;
import org.eclipse.jgit.transport.http.HttpConnectionFactory;
import org.eclipse.jgit.util.FS;
import org.graupel.fetchers.local.HostCommand;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.store.StoreException;

/** Connects JGit to a remote through the user's ssh, proxies and credentials. */
final class GitTransportConfig {
  private static final Set<String> SCHEMES = Set.of("http", "https", "ssh", "git");

  private GitTransportConfig() {}

  static Transport open(Repository clone, GitUrl origin, Path scratch, FetchContext context)
      throws IOException {
    URIish uri;
    try {
      uri = new URIish(new UrlConfig(clone.getConfig()).replace(origin.url()));
    } catch (URISyntaxException e) {
      throw new StoreException("'" + origin + "' is not the URL of a Git repository");
    }
    if (uri.getHost() == null
        || !SCHEMES.contains(Objects.requireNonNullElse(uri.getScheme(), "ssh"))) {
      throw new StoreException(
          "cannot fetch '"
              + origin
              + "': without the program 'git', only "
              + new TreeSet<>(SCHEMES)
              + " are supported");
    }
    // JGit quotes the URL in its errors, and would offer its password to any host that asks.
    boolean isHttp = uri.getScheme() != null && uri.getScheme().startsWith("http");
    Transport transport = Transport.open(clone, isHttp ? uri.setUser(null).setPass(null) : uri);
    transport.setTimeout(
        Math.clamp(
            context.settings().number("stalled-download-timeout", 300),
            0,
            Integer.MAX_VALUE / 1000));
    if (transport instanceof SshTransport ssh) {
      ssh.setSshSessionFactory(new HostSsh(context));
    } else if (transport instanceof TransportHttp http) {
      http.setHttpConnectionFactory(
          new HttpConnectionFactory() {
            @Override
            public HttpConnection create(URL url) {
              return new JGitHttpConnection(context, url, withLogin(url, uri), scratch);
            }

            @Override
            public HttpConnection create(URL url, Proxy ignored) {
              return create(url);
            }
          });
    }
    return transport;
  }

  /** A server can redirect JGit to another host, which must not get the remote's password. */
  private static String withLogin(URL url, URIish remote) {
    boolean isHome =
        url.getProtocol().equals(remote.getScheme())
            && url.getHost().equalsIgnoreCase(remote.getHost())
            && url.getPort() == remote.getPort();
    if (!isHome || remote.getUser() == null) {
      return url.toString();
    }
    String login =
        escape(remote.getUser()) + (remote.getPass() == null ? "" : ":" + escape(remote.getPass()));
    return url.getProtocol() + "://" + login + "@" + url.getAuthority() + url.getFile();
  }

  private static String escape(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  private static final class HostSsh extends SshSessionFactory {
    private final FetchContext context;

    HostSsh(FetchContext context) {
      this.context = context;
    }

    @Override
    public String getType() {
      return "host";
    }

    @Override
    public RemoteSession getSession(URIish uri, CredentialsProvider credentials, FS fs, int timeout)
        throws TransportException {
      String destination = (uri.getUser() == null ? "" : uri.getUser() + "@") + uri.getHost();
      if (!destination.matches("[\\w.\\[][\\w.:@\\[\\]%+-]*")) {
        throw new TransportException(uri, "the user or host is malformed");
      }
      return new RemoteSession() {
        @Override
        public Process exec(String command, int seconds) throws IOException {
          // Git defines GIT_SSH_COMMAND as shell code. The arguments after it are passed without
          // expansion.
          List<String> words =
              new ArrayList<>(
                  List.of(
                      "/bin/sh",
                      "-c",
                      context.environment().getOrDefault("GIT_SSH_COMMAND", "ssh") + " \"$@\"",
                      "ssh"));
          words.addAll(
              uri.getPort() > 0 ? List.of("-p", Integer.toString(uri.getPort())) : List.of());
          words.addAll(List.of(destination, command));
          return new Ssh(HostCommand.prepare(words, context.environment()).start());
        }

        @Override
        public void disconnect() {}
      };
    }
  }

  /**
   * JGit reads the exit status as soon as the output ends, which may be just before the process has
   * exited.
   */
  private static final class Ssh extends Process {
    private final Process process;

    Ssh(Process process) {
      this.process = process;
    }

    @Override
    public int exitValue() {
      return process.onExit().completeOnTimeout(process, 10, TimeUnit.SECONDS).join().isAlive()
          ? -1
          : process.exitValue();
    }

    @Override
    public OutputStream getOutputStream() {
      return process.getOutputStream();
    }

    @Override
    public InputStream getInputStream() {
      return process.getInputStream();
    }

    @Override
    public InputStream getErrorStream() {
      return process.getErrorStream();
    }

    @Override
    public int waitFor() throws InterruptedException {
      return process.waitFor();
    }

    @Override
    public void destroy() {
      process.destroy();
    }
  }
}
