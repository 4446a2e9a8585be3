package order

// heap is a priority queue of vertices, least key first. A key is changed by pushing the vertex
// again: the user skips the stale entry when it comes up.
type heap[K int32 | float64] []keyed[K]

type keyed[K int32 | float64] struct {
	key    K
	vertex int32
}

func (h *heap[K]) push(key K, vertex int32) {
	s := append(*h, keyed[K]{})
	i := len(s) - 1
	for ; i > 0 && key < s[(i-1)/2].key; i = (i - 1) / 2 {
		s[i] = s[(i-1)/2]
	}
	s[i] = keyed[K]{key, vertex}
	*h = s
}

func (h *heap[K]) pop() (key K, vertex int32) {
	s := *h
	n := len(s) - 1
	top, moved := s[0], s[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && s[child+1].key < s[child].key {
			child++
		}
		if moved.key <= s[child].key {
			break
		}
		s[i], i = s[child], child
	}
	s[i] = moved
	*h = s[:n]
	return top.key, top.vertex
}
