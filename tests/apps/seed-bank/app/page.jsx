import Link from "next/link";

import { RequestForm } from "./RequestForm";
import { seeds } from "./seeds";

export default function Catalogue() {
  return (
    <>
      <h1>Seeds</h1>
      <ul>
        {seeds.map((seed) => (
          <li key={seed.id}>
            <Link href={`/seeds/${seed.id}`}>{seed.name}</Link>
          </li>
        ))}
      </ul>
      <RequestForm isKeeper={false} />
    </>
  );
}
