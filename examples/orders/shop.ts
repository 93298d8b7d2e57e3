/** A small JSON API: sign in, order some tea, and it ships in the background. */

export interface Order {
  id: string;
  count: number;
  status: "placed" | "shipped";
}

export class Shop {
  #stock: number;
  #password: string;
  #sessions = new Set<string>();
  #orders = new Map<string, Order>();
  #shipments: ReturnType<typeof setTimeout>[] = [];

  constructor({ stock, password }: { stock: number; password: string }) {
    this.#stock = stock;
    this.#password = password;
  }

  async fetch(request: Request): Promise<Response> {
    const route = `${request.method} ${new URL(request.url).pathname}`;
    const body = await request.json().catch(() => undefined);
    if (route === "POST /session") return this.#signIn(body?.password);

    const session = request.headers.get("cookie")?.match(/\bsession=([^;]+)/)?.[1];
    if (!session || !this.#sessions.has(session)) return refuse(401, "sign in first");
    if (route === "POST /orders") return this.#place(body?.count);

    const order = this.#orders.get(route.replace("GET /orders/", ""));
    return order ? Response.json(order) : refuse(404, "not found");
  }

  [Symbol.dispose](): void {
    this.#shipments.forEach((timer) => clearTimeout(timer));
  }

  #signIn(password: unknown): Response {
    if (password !== this.#password) return refuse(401, "wrong password");
    const session = crypto.randomUUID();
    this.#sessions.add(session);
    const headers = { "set-cookie": `session=${session}; HttpOnly` };
    return new Response(null, { status: 204, headers });
  }

  #place(count: number): Response {
    if (!Number.isInteger(count) || count < 1) return refuse(422, "count must be 1 or more");
    if (count > this.#stock) return refuse(409, "out of stock");
    this.#stock -= count;
    const order: Order = { id: crypto.randomUUID(), count, status: "placed" };
    this.#orders.set(order.id, order);
    this.#shipments.push(setTimeout(() => order.status = "shipped", 20));
    return Response.json(order, { status: 201 });
  }
}

function refuse(status: number, error: string): Response {
  return Response.json({ error }, { status });
}
