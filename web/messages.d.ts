// What the page and its worker say to each other.

interface Job {
  route: string;
  query: string;
}

/** A page if it has a title, a file if it has one, and otherwise a message. */
interface Reply {
  text: string;
  title?: string;
  file?: File;
  notice?: string;
}

type FromWorker =
  | { kind: "form"; html: string }
  | { kind: "progress"; activity: string; share?: number }
  | { kind: "reply"; reply: Reply; bytesHeld: number }
  | { kind: "failure"; message: string };
