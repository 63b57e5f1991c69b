export interface Person {
  handle: string;
  name: string;
}

export interface Expense {
  id: number;
  what: string;
  cents: number;
  payer: string;
}

export interface Ledger {
  people: Person[];
  expenses: Expense[];
}

export async function call<T>(path: string, body?: object): Promise<T | null> {
  try {
    const response = await fetch(`/api/${path}`, body && { method: "POST", body: JSON.stringify(body) });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}
