/** The text that a server puts after a status. */

/** Each line counts up from its status. */
const STATUS_TEXTS: Record<number, string> = {
  200: "OK,Created,Accepted,Non-Authoritative Information,No Content,Reset Content," +
    "Partial Content,Multi-Status,Already Reported",
  300: "Multiple Choices,Moved Permanently,Found,See Other,Not Modified,Use Proxy,," +
    "Temporary Redirect,Permanent Redirect",
  400: "Bad Request,Unauthorized,Payment Required,Forbidden,Not Found,Method Not Allowed," +
    "Not Acceptable,Proxy Authentication Required,Request Timeout,Conflict,Gone,Length Required," +
    "Precondition Failed,Payload Too Large,URI Too Long,Unsupported Media Type," +
    "Range Not Satisfiable,Expectation Failed,I'm a teapot,,,Misdirected Request," +
    "Unprocessable Entity,Locked,Failed Dependency,Too Early,Upgrade Required,," +
    "Precondition Required,Too Many Requests,,Request Header Fields Too Large",
  500: "Internal Server Error,Not Implemented,Bad Gateway,Service Unavailable,Gateway Timeout," +
    "HTTP Version Not Supported,Variant Also Negotiates,Insufficient Storage,Loop Detected,," +
    "Not Extended,Network Authentication Required",
};

export function statusTextOf(
  { status, statusText }: { status: number; statusText: string },
): string {
  return statusText || (STATUS_TEXTS[status - status % 100].split(",")[status % 100] ?? "");
}
