import org.jspecify.annotations.NullMarked;

/** The fetcher for Git. */
@NullMarked
module org.graupel.fetchers.git {
  requires static org.jspecify;
  requires com.google.common;
  requires org.eclipse.jgit;
  requires org.graupel.fetchers;
  // JGit is an automatic module, which cannot ask for these itself.
  requires java.management;
  requires org.apache.commons.codec;
  requires org.slf4j;

  provides org.graupel.fetchers.spi.InputFetcher with
      org.graupel.fetchers.git.GitFetcher;
}
